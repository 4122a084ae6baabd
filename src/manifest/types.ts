/** Any function that an author writes inline in a TypeScript or JavaScript manifest. */
export type Code = (...args: never[]) => unknown;

/** Milliseconds, or text with a unit: `500ms`, `30s`, `5m`, `2h`, `90d`. */
export type Duration = number | string;

/** A list of tags and the settings they share. `H` is the type of an inline handler. */
export interface Manifest<H = Code> {
  /** With `prefix`, the container's identity: it keys what is stored and stays the same across releases. */
  id?: number | string;
  prefix?: string;
  version?: string | number;
  releaseId?: string | number;
  date?: Date | string | number;
  dataLayer?: DataLayerSettings;
  /** Values for `{{env.NAME}}`, by environment. */
  environments?: Record<string, Record<string, unknown>>;
  /** Values for `{{var.NAME}}`. Plain text, a number or a boolean is short for a `constant`. */
  variables?: Record<string, Variable | string | number | boolean>;
  consent?: ConsentSettings;
  /** Has events, conditions and consent work as they do in Google Tag Manager. An import writes it. */
  compatibility?: "gtm";
  /** With `compatibility`, the named triggers once they are resolved: they listen even if no tag uses them. */
  listening?: Trigger[];
  /** Counts a change of the address's hash as a page view. */
  hashRouting?: boolean;
  /** After a navigation, the page view waits up to this long for the title to change. */
  waitForTitle?: Duration;
  /** Erases the state at each navigation that is a new page view, apart from the paths in `keep`. */
  clearOnNavigation?: boolean | { keep?: string[] };
  /** Has that share of page loads, by default 0.01, report how each tag fared. Only a built container does so. */
  health?: { url: string; sample?: number };
  /** State paths, and fields of events' `data`, that a server keeps to itself when it renders a page. */
  private?: string[];
  relay?: RelaySettings;
  profile?: ProfileSettings;
  /** The places in the page that tags can ask for with `slot`. */
  slots?: Record<string, Slot>;
  tags: Tag<H>[];
}

export interface DataLayerSettings {
  /** Events raised at start-up, before `listenKey` and `tag-manager:start`. */
  events?: string[];
  listenKey?: string;
  version?: string;
  hooks?: string;
  /** The name of the Google-style array on the window, or `false` for none. Default: `dataLayer`. */
  array?: string | false;
  /** Also pushes the events of `_ddm.trigger` to that array. */
  mirror?: boolean;
}

/** Where a tag runs. */
export type Side = "browser" | "server" | "relay";

export interface Tag<H = Code> {
  id: string | number;
  name?: string;
  /** For people only: notes never reach a container. */
  notes?: string;
  /** For people only, as in `Ads/Meta`. */
  folder?: string;
  urls?: UrlRule[];
  triggers: Trigger[];
  except?: Trigger[];
  priority?: number;
  firingAmount?: number | "Infinity";
  per?: "load" | "pageView" | "session" | "visitor";
  dedupe?: string;
  /** The least time between two firings, across visits. */
  cooldown?: Duration;
  /** The name of one of the manifest's `slots`. */
  slot?: string;
  consent?: string[];
  /** The id of the TCF vendor whose consent the tag needs. */
  tcfVendor?: number;
  after?: (string | number)[];
  /** A tag that is fired, and waited for, each time before this one. */
  setupTag?: Neighbour;
  /** A tag that is fired each time that this one has ended. */
  cleanupTag?: Neighbour;
  /** With `false`, a setup or cleanup tag fires for each tag that names it. */
  oncePerEvent?: boolean;
  run?: "now" | "idle";
  runOn?: Side;
  paused?: boolean;
  from?: Date | string;
  until?: Date | string;
  environments?: string[];
  /** A function, or the path of a module that default-exports one. */
  handler?: H | string;
  /** A built-in template's name, a `defineTemplate` result, or the path of a module or of a `.tpl` file. */
  template?: string | { consent?: string[]; run: Code };
  params?: Record<string, unknown>;
}

/** The tag before or after another in a sequence. */
export interface Neighbour {
  id: string | number;
  /** The later of the two does not fire if the earlier fails. */
  stopOnFailure?: boolean;
}

export interface UrlRule {
  /** A regular expression, searched in the whole address. */
  url?: string | RegExp;
  /** A path-to-regexp pattern for the whole path. */
  path?: string;
  reverse?: boolean;
}

/** How an actual value is judged. Every operator that is given must hold; with none, any present value matches. */
export interface Match {
  value?: unknown;
  equals?: unknown;
  contains?: string | number | boolean;
  startsWith?: string | number;
  endsWith?: string | number;
  matches?: string | RegExp;
  in?: unknown[];
  gt?: number | string;
  gte?: number | string;
  lt?: number | string;
  lte?: number | string;
  exists?: boolean;
  /** As an operator: the value is an element that matches this CSS selector. */
  selector?: string;
  ignoreCase?: boolean;
  reverse?: boolean;
}

/** A test of a placeholder, judged at the moment of an occurrence only. */
export interface Filter extends Match {
  /** Empty in a filter that has one of the keys below. These are what groups and named lists are resolved to. */
  variable: string;
  any?: Filter[];
  all?: Filter[];
  holds?: Trigger;
}

export interface Trigger extends Match {
  id?: string | number;
  /** A built-in type in any letter case, a `defineTrigger` result, or the path of a module that default-exports one. */
  type: string | Code;
  /** The state path, event, cookie or placeholder that the trigger is about. */
  name?: string;
  where?: Filter[];
  /** `domEvent`: `window` (the default), `document`, or an element's id. */
  element?: string;
  /** `click`: also hears the middle button. */
  middle?: boolean;
  /** `submit`: also hears `form.submit()`. */
  scripted?: boolean;
  /** `persisted`: where to look. Default: the cookie, else localStorage. */
  storage?: "cookie" | "local" | "session";
  /** `scroll`: percentages of the page, or pixels as `"600px"`. */
  depth?: number | string | (number | string)[];
  /** `scroll`: default `vertical`. */
  direction?: "vertical" | "horizontal";
  /** `video`: what the player does. Default: `progress` if there is a `percent`, else `start` and `complete`. */
  on?: ("start" | "pause" | "progress" | "complete")[];
  /** `visible`: how much of the element must be in view, 0 to 100. Default: any of it. `video`: the points of `progress`. */
  percent?: number | number[];
  /** `visible`: how long it must stay in view. */
  duration?: Duration;
  /** `timer`: the time until it first occurs. Default: the `interval`. */
  delay?: Duration;
  /** `timer`: the time between repeats. */
  interval?: Duration;
  /** `timer`, `element`, `visible`: most occurrences in one page view. */
  limit?: number;
  /** Google's triggers: filters that are judged once, as the page loads. */
  enabledWhere?: Filter[];
  /** `gtmScrollDepth`, `gtmVideo`: the event at which it starts to listen. */
  startsOn?: "gtm.js" | "gtm.dom" | "gtm.load";
  /** `gtmLinkClick`, `gtmFormSubmit`: the page is left only when the tags have finished, or after this long. */
  waitForTags?: Duration;
  /** `gtmLinkClick`, `gtmFormSubmit`: does not occur if the site has cancelled it. */
  checkValidation?: boolean;
  /** `gtmTimer`: the name of its event. */
  eventName?: string;
  /** `gtmScrollDepth`: as `depth`, for the page's width. */
  sideways?: number | string | (number | string)[];
  /** `gtmElementVisibility`: a CSS selector. */
  elements?: string;
  /** `gtmElementVisibility`: how often it occurs in one page load. */
  frequency?: "oncePerPage" | "oncePerElement" | "everyTime";
  /** `gtmElementVisibility`: also finds elements that are added later. */
  observeChanges?: boolean;
  /** `gtmVideo`: the times of `progress`. */
  seconds?: number | string | (number | string)[];
  /** `gtmVideo`: adds `enablejsapi=1` to a frame that lacks it. */
  enableApi?: boolean;
  /** `anyOf`, `sequence`, `gtmTriggerGroup`. */
  triggers?: Trigger[];
  /** `group`, which `{ any: […] }` is resolved to: how many of its `triggers` must hold. */
  need?: "any" | "all";
  /** `sequence`: most time from its first trigger to its last. */
  within?: Duration;
  /** Your own trigger: its generator's argument, as written. */
  params?: Record<string, unknown>;
  /** Your own trigger: the built-in types that it yields, so that a container can leave out the others. */
  uses?: string[];
}

export interface Variable {
  /** `constant`, `data`, `dom`, `global`, `lookup`, `regex`, `module`, `template` or `bucket`. */
  type: string;
  notes?: string;
  folder?: string;
  /** `constant`: any value; its text may hold placeholders. */
  value?: unknown;
  /** `data`, `global`: a dotted path. */
  path?: string;
  /** `data`, with `compatibility: gtm`: 1 gives what was last pushed under exactly that key, unmerged. */
  version?: 1 | 2;
  /** `module`: a function, or the path of a module that default-exports one. */
  module?: string | Code;
  /** `template`: the path of a `.tpl` file. */
  template?: string;
  /** `module`: values for the function, with placeholders filled when it reads them. `template`: its fields. */
  params?: Record<string, unknown>;
  /** `dom`: the first element that matches gives its text, or its `attribute`. */
  selector?: string;
  attribute?: string;
  /** `lookup`, `regex`: the placeholder to look up. `bucket`: what identifies a visitor (default: this browser). */
  input?: string;
  /** `lookup`: exact text to value. `regex`: rows tried in order; `$1` in a value is the pattern's first group. */
  table?: Record<string, unknown> | { match: string; value: unknown }[];
  ignoreCase?: boolean;
  /** `regex`: gives the input, with each match of the first matching row replaced by its value. */
  replace?: boolean;
  /** `bucket`: names with equal shares, or names with their weights. */
  buckets?: string[] | Record<string, number>;
  /** Keeps the first group of this regular expression (or all that it matches). Applied before `convert`. */
  capture?: string;
  convert?: "number" | "text" | "lower" | "upper" | "trim";
  /** Stands in for a missing value, after `capture` and `convert`. */
  default?: unknown;
}

/** What the visitor's browser remembers, for `{{profile.NAME}}` and `{{visit.…}}`. */
export interface ProfileSettings<When = Trigger> {
  /** The purposes that must all be granted. Default: `personalization_storage`. */
  consent?: string[];
  /** Counted from its latest change. Default: `180d`. */
  lifetime?: Duration;
  fields?: Record<string, ProfileField<When>>;
}

/** It has exactly one of `count`, `sum`, `first`, `last`, `recent` and `top`. */
export interface ProfileField<When = Trigger> {
  when: When;
  count?: boolean;
  sum?: unknown;
  first?: unknown;
  last?: unknown;
  recent?: unknown;
  top?: unknown;
  /** `recent`: how many values. Default: 10. */
  keep?: number;
  /** `top`: the time after which an occurrence counts half. Default: `30d`. */
  halfLife?: Duration;
  /** Only what has happened this recently counts. */
  within?: Duration;
  /** A placeholder. Each of its values counts once. */
  dedupe?: string;
  notes?: string;
}

export interface Slot {
  selector: string;
  /** Most tags that it shows at once. Default: 1. */
  max?: number;
  notes?: string;
}

export interface ConsentSettings {
  /** Where the visitor's choice comes from. `_ddm.consent` and gtag's commands are always heard. */
  sources?: (ConsentSource | string)[];
  /** A placeholder that gives the visitor's region, such as `DE` or `US-CA`. */
  region?: string;
  /** A page view that was refused on the open page counts at the first grant. */
  pageViewOnGrant?: boolean;
}

export interface ConsentSource {
  /** A source's name, such as `gtag`, `onetrust` or `tcf`. Its name alone is short for `{ type }`. */
  type: string;
  /** `cookie` (required), `cookieconsent`, `didomi`, `klaro`: the cookie that holds the choice. */
  name?: string;
  /** `complianz`: what the names of its cookies start with. */
  prefix?: string;
  /** `cookieconsent`: the banner's current revision. A stored choice of any other counts as undecided. */
  revision?: number;
  /** `cookieconsent`: the categories that run until the visitor opts out. */
  optOut?: string[];
  /**
   * What grants each purpose. A platform: a category's name, or a list of those that it needs. `tcf`: a list of TCF
   * purpose numbers. `cookie`: a regular expression searched in the cookie's value. `gpp`: the opt-outs that deny it.
   */
  purposes?: Record<string, string | number | (string | number)[]>;
}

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
  /** Writes what gallery templates log to the relay's log. */
  templateLog?: boolean;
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
