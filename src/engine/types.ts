import type { ArrayReader, Queued } from "../data-layer/array.js";
import type { Bus } from "../data-layer/channels.js";
import type { Core, DataEvent, DataLayer, LiveDataLayer, Moment, Step, Stop } from "../data-layer/types.js";
import type { Test } from "../manifest/match.js";
import type { Host } from "./host.js";

export interface Page {
  url: string;
  path: string;
  /** The named parts of the `path` rule that matched. */
  params: Record<string, string>;
  /** Missing where there is no document. */
  title?: string;
  /** The address before this one. It is known in a manifest that reads `{{page.previous}}`, or whose templates do. */
  previous?: string;
}

/** What a handler is given. */
export interface HandlerContext<Params = Record<string, unknown>> {
  tag: { id: string | number; name: string };
  /** The last occurrence of the round, if it had one. */
  event?: DataEvent;
  /** The tag's `params`, with placeholders filled when its triggers resolved. */
  params: Params;
  page: Page;
  /** 1 for the first firing. */
  count: number;
  dataLayer: DataLayer;
  /** For a tag with a `slot`: that slot's element. */
  slot?: Element;
  /** The tag's own element in that slot. What a handler adds after it has returned belongs in here. */
  box?: Element;
}

/** What a `module` variable's function is given. */
export interface VariableContext {
  event?: DataEvent;
  page: Page;
  /** The variable's `params`. Each is filled when it is read. */
  params: Record<string, unknown>;
  dataLayer: DataLayer;
}

/** A promise delays only the tags that name this one in `after`. */
export type Handler = (context: HandlerContext) => unknown;

/** Whose values are being read, and for which occurrence. */
export interface Scope {
  engine: Engine;
  tag: TagPlan;
  event?: DataEvent;
  /** The page of a firing's moment. Without it, the page is the engine's. */
  page?: Page;
  /** While this is true, occurrences pass the tag by. */
  ignores?(): unknown;
  /** Whether that is for a denial of consent. */
  isDenied?(): boolean;
  /** Consent to all of the tag's purposes: granted, denied, or undefined while undecided. */
  consent?(): boolean | undefined;
}

/** A compiled placeholder, or any value with placeholders inside. */
export type Getter<T = unknown> = (scope: Scope) => T;

/** A trigger that is remembered once seen. It calls `notify` from within a step of the engine. */
export type Occurrence = (scope: Scope, notify: (event: DataEvent) => void) => Stop;

/** Calls `wake`, from within a step, when a value may have changed. */
export type Watch = (scope: Scope, wake: () => void) => Stop;

/** A trigger that holds or not right now. */
export interface Condition {
  read: Getter;
  test: Test;
  watch: Watch;
}

/** Adds a tag option to a run, mostly by wrapping its `fire`. */
export type Option = (run: Run) => void;

/** Adds something to an engine as it starts. */
export type Feature = (engine: Engine) => void;

/** A compiled tag. It holds no state, so one plan serves any number of engines. */
export interface TagPlan {
  id: string | number;
  name?: string;
  /** Its place in the start order, where the plan's list does not tell. */
  rank?: number;
  /** The tag as it was written: in the library and in a debug container only. */
  source?: object;
  /** The URL rules: they give the path's named parts where the tag is active. */
  match?(page: Page): Page["params"] | undefined;
  instantly?: Getter<unknown>;
  occurrences?: Occurrence[];
  conditions?: Condition[];
  /** Most firings in this page load. */
  limit?: number;
  /** The TCF vendors whose consent binds it, in a manifest with that source. */
  tcfVendors?: number[];
  /** Innermost first. */
  options?: Option[];
  params?: Getter<Record<string, unknown>>;
  handler?: Handler;
  template?(context: HandlerContext<never>, run: Run): unknown;
}

/** A compiled manifest. */
export interface Plan {
  identity?: string;
  startEvents: string[];
  hashRouting?: boolean;
  array?: ArrayReader;
  features: Feature[];
  /** In priority order. */
  tags: TagPlan[];
}

/** A completed round, on its way to the handler. */
export interface Firing {
  run: Run;
  event?: DataEvent;
  /** If `instantly` completed it: the page on which the tag became active. */
  instant?: Page;
  /** The number of its page view. */
  view: number;
  context: HandlerContext;
  /** The value of `dedupe` as the round completed. */
  key?: unknown;
  /** What has ended it in a sequence: its setup tag, an earlier firing for its event, or its tag's limit. */
  stoppedBy?: "setup" | "event" | "limit";
}

export type Round = Pick<Firing, "event" | "instant"> & Pick<Scope, "page">;

/** Yields nothing while it waits, and each round that it completes. */
export type Life = Generator<Round | undefined, void, void>;

/** One tag in one engine. `event` is the latest occurrence of the open round. */
export interface Run extends Scope {
  /** Present while the tag is active. */
  life?: Life;
  /** Its place in the start order. */
  rank: number;
  count: number;
  /** The open round's occurrences, by their place in the tag. */
  seen: (DataEvent | undefined)[];
  /** The page of `event`. */
  eventPage?: Page;
  /** While `instantly` has yet to complete a round: the page on which the tag became active. */
  instant?: Page;
  /** For a tag of conditions alone: their latest values, and whether those have changed since the last round. */
  knownValues?: unknown[];
  changed?: boolean;
  stopWatching?: Stop;
  awake?: boolean;
  /** The round that it has completed in this step. */
  completed?: Round;
  /** Sends a firing on its way. A promise tells when it is over, and never rejects. */
  fire(firing: Firing): unknown;
  /** Calls the handler. It may throw or reject. */
  call(context: HandlerContext): unknown;
}

export interface Engine {
  plan: Plan;
  host: Host;
  dataLayer: LiveDataLayer;
  core: Core;
  moment: Moment;
  /** What the page queued and start-up has yet to finish with. */
  backlog: Queued[];
  runs: Map<TagPlan, Run>;
  /** How many steps have ended, and how many page views. */
  steps: number;
  view: number;
  /** What features and plug-ins keep for this engine, by name. */
  shared: Record<string, unknown>;
  bus: Bus;
  /** The address before the present page view's. */
  previous?: string;
  /** The page of the step that is under way, or else the present one. */
  page(): Page;
  /** Whether an event has gone out on this channel, up to the step that is under way. */
  hasHappened(channel: string): boolean;
  /** Listens on a channel. Its `source` runs for as long as the channel has listeners. */
  on<T>(channel: string, hear: (signal: T) => void, source?: () => Stop | undefined): Stop;
  emit(channel: string, signal?: unknown): void;
  /** Does the work in its turn, then starts the tags that it completed. */
  step(work: () => void): void;
  /** Passes a step of the data layer on to the tags. */
  deliver(step: Pick<Step, "channels"> & Partial<Step>): void;
  /** Starts the tags that have completed, in priority order. */
  settle(waits?: unknown[]): void;
  /** Has a tag judged at the end of this step. */
  wake(run: Run): void;
  /** The tags that should be active now, in order. */
  select(): TagPlan[];
  /** Gives a generator to each selected tag, and lists their runs. */
  refresh(): Run[];
}
