import { toText } from "../../engine/text.js";
import type { Received } from "../../manifest/relay.js";

export const DAY = 864e5;

/** One event as a vendor takes it. Messages that differ only in `item` can share a request. */
export interface Message {
  url: string;
  method?: string;
  headers: Record<string, string>;
  /** The keys of the body beside its list of items. */
  envelope?: Record<string, unknown>;
  item: unknown;
}

export interface Answer {
  status: number;
  body: string;
}

/**
 * What an answer means. `invalid` blames some event of the request, and `final` forbids sending any of them again.
 * With `credentials`, the events are kept until someone mends the secret, or the setting that `cause` names.
 */
export interface Verdict {
  kind: "delivered" | "retry" | "credentials" | "invalid" | "final";
  /** Fit for a log: it holds nothing of the event or of the vendor's own text. */
  cause: string;
}

/** How a try ended. */
export interface Outcome extends Verdict {
  /** The vendor's or the error's own text: for a dead letter, and never for a log. */
  detail?: string;
  /** The milliseconds that the vendor asks the tag to wait. */
  retryAfter?: number;
}

/** How the cause starts when a gallery template did not end. */
export const STOPPED = "no end";

export interface Vendor {
  /** Where a request lists its items, and how many and how large. Left out, one item is the whole body. */
  batch?: { key: string; items: number; bytes: number };
  /** Most deliveries under way at once. */
  window: number;
  /** How long a delivery is tried. */
  patience: number;
  /** Throws if the vendor would refuse the event. `skip` hears of each part that had to be left out. */
  prepare(params: Record<string, unknown>, event: Received, skip: (problem: string) => void): Message;
  judge(answer: Answer): Verdict;
}

/** What a status means where a vendor says no more. */
export function judgeStatus({ status }: Answer): Verdict {
  const cause = `HTTP ${status}`;
  if (status >= 200 && status < 300) return { kind: "delivered", cause };
  if (status === 408 || status === 425 || status === 429 || status >= 500) return { kind: "retry", cause };
  if (status === 401 || status === 403) return { kind: "credentials", cause };
  return { kind: [400, 413, 422].includes(status) ? "invalid" : "final", cause };
}

/** An address with more of a query, in the order given. A missing value is left out. */
export function withQuery(url: unknown, query: Record<string, unknown>): string {
  const address = new URL(String(url));
  for (const [name, value] of Object.entries(query)) if (value) address.searchParams.set(name, String(value));
  return address.href;
}

/** The address before the event's page: the container tells the last route, and a back end only a referrer. */
export const previousOf = ({ values, page }: Received): string | undefined =>
  toText(values?.["page.previous"]) || page.referrer;

/** A log holds nothing of an event, so it does not say which amount. */
export const UNREAD_AMOUNT = "an amount that is ambiguous or unreadable";

export function parseJson(text: unknown): unknown {
  try {
    return JSON.parse(String(text));
  } catch {}
}
