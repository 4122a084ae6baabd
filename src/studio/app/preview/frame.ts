import { signal } from "@preact/signals";
import type { Action, Notice } from "../../protocol.js";
import { project, toast } from "../state/store.js";

const MOST_BLOCKED = 50;

/** What is known of the visit in the preview. */
export const address = signal<string | undefined>(undefined);
export const blocked = signal<string[]>([]);
export const consent = signal<Record<string, boolean>>({});
export const statuses = signal(new Map<string, { status: string }>());

export const frame: { current: HTMLIFrameElement | null } = { current: null };

const origin = (): string => new URL(project.peek().preview.url).origin;

/** What was asked while a page was on its way, and would have been lost on the one before it. */
let waiting: Action[] | undefined;

export function act(action: Action): void {
  if (waiting) {
    waiting.push(action);
    return;
  }
  if ("consent" in action) consent.value = { ...consent.value, ...action.consent };
  frame.current?.contentWindow?.postMessage({ action }, origin());
}

export function onLoad(): void {
  const actions = waiting ?? [];
  waiting = undefined;
  for (const action of actions) act(action);
}

/** Loads a page afresh. Of a whole address only the path and query count, since the frame shows one site. */
export function load(typed = address.peek() ?? project.peek().preview.url): void {
  const { pathname, search, hash } = URL.parse(typed, origin()) ?? new URL(origin());
  const url = origin() + pathname + search + hash;
  // A new hash alone would not load the page again.
  if (hash && address.peek()?.startsWith(`${pathname + search}#`)) act({ open: url, reload: true });
  else {
    waiting ??= [];
    frame.current?.contentWindow?.location.replace(url);
  }
}

export function hear({ source, data }: MessageEvent<{ preview?: Notice }>): void {
  const notice = source === frame.current?.contentWindow ? data?.preview : undefined;
  if (!notice) return;
  if ("address" in notice) address.value = String(notice.address);
  else if ("blocked" in notice) blocked.value = [...blocked.value.slice(1 - MOST_BLOCKED), String(notice.blocked)];
  else if ("failed" in notice) toast.value = { text: String(notice.failed), isError: true };
  else {
    blocked.value = [];
    consent.value = {};
  }
}
