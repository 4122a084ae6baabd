/** Tells the server what the visitor has been shown, so that it can run its tags. */

import type { Answer, Report, Shown } from "../../ssr/reports.js";
import { callInPage } from "../react/calls.js";

/** A page view, with what is still to be reported in `now`. */
interface View extends Report {
  route: string;
  /** How many of its reports have no answer yet. */
  underWay: number;
}

/** Browsers refuse `keepalive` once a page has 64 kB under way. */
const MOST_KEPT_ALIVE = 30_000;

/** The sealed state of the components on the screen. A layout's counts for each page in it. */
const states = new Set<{ sealed: string }>();
const unsent = new Set<View>();
let current: View | undefined;

export function keepState(sealed: string): () => void {
  const state = { sealed };
  states.add(state);
  return () => void states.delete(state);
}

async function send(view: View): Promise<void> {
  const { route, url, referrer, earlier, now } = view;
  const body = JSON.stringify({ url, referrer, earlier, now });
  unsent.delete(view);
  Object.assign(view, { earlier: [...(earlier ?? []), ...now], now: [], underWay: view.underWay + 1 });
  try {
    const headers = { "content-type": "application/json" };
    const response = await fetch(route, { method: "POST", headers, body, keepalive: body.length < MOST_KEPT_ALIVE });
    if (!response.ok) throw Error(`${route} answered ${response.status}. ${(await response.text()).slice(0, 200)}`);
    const { calls, sealed }: Answer = await response.json();
    if (sealed) view.earlier?.push({ sealed });
    // On a later page they would be taken for that page's.
    if (view === current) calls.forEach(callInPage);
  } catch (error) {
    console.warn("Tagwright: the server tags may not have run.", error);
  }
  view.underWay--;
  sendNext();
}

/** A report waits for the last one's answer, so that its tags see what those before them wrote. */
function sendNext(): void {
  if ("prerendering" in document && document.prerendering) return;
  for (const view of unsent) if (!view.underWay) void send(view);
}

function leave(): void {
  if (!("prerendering" in document && document.prerendering)) for (const view of unsent) void send(view);
  // A return from the back-forward cache is a new page view.
  current = undefined;
}

/** Reports the page view of the present address, unless that has been done, and with it what has just been shown. */
export function report(src: string, shown?: Shown): void {
  const url = location.href.replace(/#.*/s, "");
  if (current?.url !== url) {
    const referrer = current?.url ?? document.referrer;
    current = { route: src.replace(/\?.*/, ""), url, referrer, now: [...states], underWay: 0 };
    unsent.add(current);
  }
  if (shown) {
    current.now.push(shown);
    unsent.add(current);
  }
  window.addEventListener("pagehide", leave);
  document.addEventListener("prerenderingchange", sendNext);
  // All that one render shows goes in one report.
  setTimeout(sendNext);
}
