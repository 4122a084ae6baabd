import type { Bus } from "./channels.js";
import type { Change, WriteMode } from "./state.js";
import type { Branch } from "./values.js";

export type Stop = () => void;

/** What `trigger` may be given. */
export interface Payload {
  /** The event's own fields. */
  data?: unknown;
  /** Merged into the state before the event is delivered. */
  dd?: Record<string, unknown>;
  [key: string]: unknown;
}

/** An event, or another occurrence, as listeners and handlers get it. */
export interface DataEvent extends Payload {
  name: string;
  timestamp: number;
  data?: Record<string, unknown>;
  /** The same for every tag. It is made when first needed, unless the payload has one. */
  id?: string;
  /** The element of a DOM occurrence. */
  element?: Element;
}

/** A listener that returns `true` is retired. */
export type Listener<T = DataEvent> = (value: T) => unknown;

/** What `listen` and `change` return, for `unlisten`. */
export type Subscription = object;

export type ConsentChoices = Record<string, "granted" | "denied" | boolean>;

/** The state tree and its events: `_ddm` on a page. */
export interface DataLayer {
  /** Stores a copy. Plain objects merge deeply and all else replaces. `ttl` is in minutes. */
  set<T>(path: string, value: T, persist?: boolean, ttl?: number): T;
  /** A copy of the value at the path, or of the whole state. */
  get<T = unknown>(path?: string, fallback?: T): T;
  has(path: string): boolean;
  /** True for a missing value, `null`, `""`, `[]` and `{}`. */
  empty(path: string): boolean;
  /** Appends to the list at the path. An array is concatenated. */
  push(path: string, value: unknown): void;
  erase(path: string): void;
  /** Mirrors the path in localStorage for `ttl` minutes, so that later pages start with it. */
  persist(path: string, ttl?: number): void;
  unpersist(path: string): void;
  trigger(name: string, payload?: Payload): void;
  /** Past matches are replayed unless `historical` is false. A list of names waits for all of them. */
  listen(name: string | string[], handler: Listener): Subscription;
  listen(name: string | string[], historical: boolean, handler: Listener): Subscription;
  /** Takes what `listen` or `change` returned, or the handler itself. */
  unlisten(listener: Subscription): void;
  /** Runs at once if there is a value, unless `onlyOnChanges`, and then on each real difference. */
  change<T = unknown>(path: string, handler: Listener<T>): Subscription;
  change<T = unknown>(path: string, onlyOnChanges: boolean, handler: Listener<T>): Subscription;
  isTriggered(name: string): boolean;
  /** What tags know of the visitor. A container has these two only if its manifest keeps a profile. */
  getProfile?(): { profile: Record<string, unknown>; visit: Record<string, unknown> };
  eraseProfile?(): void;
  /** The latest events: at least 1,000 of them and at most 1,100. */
  readonly events: DataEvent[];
  getDDMState(): { props: { state: Record<string, unknown>; events: DataEvent[] } };
  /** The visitor's own choice. */
  consent(choices: ConsentChoices): void;
}

/** The page as it was at some moment. */
export interface PageState {
  url: string;
  title?: string;
  /** For a route that the snippet has noted: what led to it. */
  cause?: unknown;
}

/** What tags are judged against: the present, or the time of an earlier step that is being replayed. */
export interface Moment {
  /** The number of the step. The present is later than any. */
  time: number;
  /** The visitor's own consent choices. */
  choices: Record<string, boolean>;
  /** The page as the step's task was queued. The present has one only while a task runs. */
  page?: PageState;
}

/** One event, write or consent command, with the state that it carried. */
export interface Step extends Moment {
  event?: DataEvent;
  channels: string[];
  changes: Change[];
  /** Present for a push to the array, whose `eventCallback` waits for the promises that tags add here. */
  waits?: unknown[];
}

/**
 * The inside of a data layer, which engines drive. Containers of different releases can share one on a page,
 * so these names are as lasting as the public ones.
 */
export interface Core extends Moment {
  state: Branch;
  /** Each step goes out on `step`, for engines, and then its event on each of its channels. */
  bus: Bus;
  /** The latest steps, for an engine that starts late. */
  history: Step[];
  /** How many engines wait to start. While one does, the history keeps far more. */
  waiting: number;
  /** The time at which each event channel first carried an event. */
  firstSeen: Map<string, number>;
  /** Consent defaults as they were given, oldest first. */
  defaults: Branch[];
  /** What containers on one page must have only once, by name. */
  shared: Record<string, unknown>;
  /** Present once an engine has asked for the pages of tasks to be noted. */
  readPage?(): PageState;
  queue(task: () => void): void;
  /** Runs the work, and reports its exception in place of throwing it. */
  guard<T, A = never>(work: (argument: A) => T, tag?: string | number, argument?: A): T | undefined;
  report(error: unknown, tag?: string | number, cause?: DataEvent): void;
  /** Writes at once. Watchers hear of it at the next `publish`. */
  write(path: string, value: unknown, mode: WriteMode): void;
  /** Ends a step. Only a task of the queue may call it. */
  publish(event?: DataEvent, waits?: unknown[], channels?: string[]): void;
}

export interface LiveDataLayer extends DataLayer {
  core: Core;
}

/** The part of Web Storage that we use. Any call may throw. */
export type Store = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

/** What a data layer needs of its surroundings. */
export interface Surroundings {
  storage?(area: "local" | "session"): Store | undefined;
  /** Hears of each fault, as does the event `tag-manager:error`. */
  warn?(error: unknown, tag?: string | number): void;
}
