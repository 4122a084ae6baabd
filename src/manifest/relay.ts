import type { Duration, Filter } from "./types.js";

/** The settings of the server that runs `runOn: relay` tags. Text in them may hold `{{env.NAME}}`. */
export interface RelaySettings {
  /** Where the container sends events. An address with no path means its `/collect`. */
  url?: string;
  /** The sites that may send events, as `https://shop.example` or `https://*.shop.example`. Default: the relay's own. */
  origins?: string[];
  /** The `{{secret.NAME}}` that a back end sends as `Authorization: Bearer …`. */
  key?: string;
  /** Requests a second from one client. Default: 100. */
  rateLimit?: number;
  /** The largest request body. Default: 512,000. */
  maxBytes?: number;
  /** Addresses and ranges, as `10.0.0.0/8`, whose `X-Forwarded-For` is believed. */
  proxies?: string[];
  /** Default: `refuse`. */
  bots?: "refuse" | "allow";
  /** An event is dropped if it passes one of these filters, or all filters of one `where`. */
  drop?: (Filter | { where: Filter[] })[];
  /** Fields that are replaced by their SHA-256 before any tag sees them. */
  hash?: string[];
  /** Fields that no tag sees. */
  remove?: string[];
  /** The visitor cookie, or `false` for none. */
  cookie?: false | Partial<VisitorCookie<Duration>>;
}

export interface VisitorCookie<Time = number> {
  name: string;
  /** The purposes that must all be granted. */
  consent: string[];
  lifetime: Time;
  domain?: string;
}

/** Who an event is about, as `{{visitor.NAME}}` reads it. */
export interface Visitor {
  id?: string;
  session?: string;
  ip?: string;
  userAgent?: string;
}

/** An event as the relay's tags see it, and as the queue stores it. */
export interface Received {
  name: string;
  id: string;
  /** Epoch milliseconds. */
  time: number;
  data?: Record<string, unknown>;
  state?: Record<string, unknown>;
  page: { url: string; referrer?: string };
  consent: Record<string, boolean>;
  cookies: Record<string, string>;
  /** What only a page can tell, by placeholder: `page.title`, `element.text`, `storage.plan`. */
  values?: Record<string, unknown>;
  visitor: Visitor;
  /** The tags that the container forwarded it for. Left out, it is for all. */
  tags?: string[];
}

/** The version of `relay.mjs`. It covers the types below. */
export const RELAY_FORMAT = 1;

/** The settings with their defaults, and with `env` values written in. */
export interface ResolvedSettings extends Required<Omit<RelaySettings, "url" | "key" | "drop" | "cookie">> {
  url?: string;
  /** The name of the secret that holds the key. */
  key?: string;
  cookie?: VisitorCookie;
  /** Whether the manifest honours Global Privacy Control. */
  privacyControl: boolean;
}

export interface RelayTag {
  id: string;
  /** A built-in template's name. Missing for the author's own code. */
  template?: string;
  /** The cookies that it reads. */
  cookies: string[];
}

/** Runs a release's relay tags, each event on an engine of its own. */
export interface Judge {
  drops(event: Received): boolean;
  /** The tags that the event fires, each with its `dedupe` value if it has one. */
  match(event: Received): { tag: string; key?: string }[];
  /** A firing's params, and the call of the author's own code. It throws if a placeholder does. */
  fill(tag: string, event: Received): { params: Record<string, unknown>; call(): unknown };
}

/** What a release's `relay.mjs` exports by default. */
export interface RelayProgram {
  identity: string;
  settings: ResolvedSettings;
  /** The names of the secrets that it needs. */
  secrets: string[];
  tags: RelayTag[];
  createJudge(secrets: Record<string, string>, warn: (error: unknown, tag?: string | number) => void): Judge;
}
