import type { RelaySettings, VisitorCookie } from "./types.js";

/** Who an event is about, as `{{visitor.NAME}}` reads it. */
export interface Visitor {
  id?: string;
  session?: string;
  ip?: string;
  userAgent?: string;
}

/** What gallery templates may read of the request that brought an event. */
export interface RequestParts {
  /** Each name's values, as they go over the wire. */
  cookies?: Record<string, string[]>;
  headers?: Record<string, string>;
  path?: string;
  query?: string;
  /** From Google's own cookie. */
  clientId?: string;
  /** How many pixels the browser was asked to load for the tag. */
  pixels?: number;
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
  /** Only for a tag that uses a gallery template. */
  request?: RequestParts;
  /** The tags that the container forwarded it for. Left out, it is for all. */
  tags?: string[];
  /** Set in the queue while the event's tag has yet to judge it. It is the first key of the JSON. */
  unjudged?: true;
}

/** The version of `relay.mjs`. It covers the types below. */
export const RELAY_FORMAT = 1;

/** The first line of a `relay.mjs` that a relay may run in its own process. */
export const PLAIN_MARK = "// This file holds no code of an author's, and no pattern that could run for long.\n";

/** The settings with their defaults, and with `env` values written in. */
export interface ResolvedSettings
  extends Required<Omit<RelaySettings, "url" | "key" | "drop" | "cookie" | "templateLog">> {
  templateLog?: boolean;
  url?: string;
  /** The name of the secret that holds the key. */
  key?: string;
  cookie?: VisitorCookie;
  /** Whether the manifest honours Global Privacy Control. */
  privacyControl: boolean;
  /** The manifest's. Early releases do not tell. */
  hashRouting?: boolean;
}

export interface RelayTag {
  id: string;
  /** A built-in template's name. Missing for the author's own code. */
  template?: string;
  /** The cookies that it reads. */
  cookies: string[];
  /** The names of the events that can fire it, wildcards included. Early releases do not tell. */
  events?: string[];
  /**
   * For a tag that uses a gallery template, also as a variable: the `RequestParts` that it may read, such as `path`,
   * `headers.referer` or `cookies.*`.
   */
  request?: string[];
  /** With the template `gallery`: its file, and whether it may set cookies or have pixels loaded. */
  gallery?: { file: string; answersBrowser: boolean };
}

/** What stands for a gallery template's name, so that a relay which is too old for it does not start. */
export const GALLERY = "gallery";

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
  /** Early releases do not tell. */
  hasDropRules?: boolean;
  createJudge(secrets: Record<string, string>, warn: (error: unknown, tag?: string | number) => void): Judge;
}
