import type { TagProbe, TriggerProbe } from "../../build/debug/probes.js";
import type { DataEvent, Step } from "../../data-layer/types.js";
import type { NavigationKind } from "../../engine/host.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import type { Attempt } from "./firings.js";
import type { Check, Entry, Outcome } from "./types.js";

/** The latest occurrence that reached a trigger. */
export interface Hearing {
  entry: number;
  /** The number of the tag's round. */
  round: number;
  filters: Check[];
  /** Why the tag was deaf to it, if it was. */
  ignored?: string;
}

/** All that is known of one tag. */
export interface TagRecord {
  probe: TagProbe;
  run?: Run;
  rounds: number;
  fired: number;
  /** The page view of its latest firing. */
  view?: number;
  outcomes: Outcome[];
  /** Firings on their way to the handler. */
  pending: Set<Attempt>;
  errors: string[];
  /** Its latest error, unless it has fired since. */
  failure?: string;
  heard: Map<TriggerProbe, Hearing>;
}

/** What a viewer can follow. */
export interface Hooks {
  /** Every feature has started, and no tag has yet. */
  started?(): void;
  /** There is something new to show. */
  changed?(): void;
  step?(entry: Entry, step: Step): void;
  navigated?(kind: NavigationKind): void;
  consent?(): void;
  heard?(trigger: TriggerProbe, event: DataEvent, entry: Entry): void;
  called?(tag: TagRecord, context: HandlerContext, outcome: Outcome): void;
  /** A handler has written to the state. */
  wrote?(tag: string): void;
  failed?(tag: string, message: string): void;
  variable?(name: string, value: unknown): void;
}

export const newRecord = (probe: TagProbe): TagRecord => ({
  probe,
  rounds: 0,
  fired: 0,
  outcomes: [],
  pending: new Set(),
  errors: [],
  heard: new Map(),
});

export function allTriggers({ triggers, except }: TagProbe): TriggerProbe[] {
  const withChildren = (trigger: TriggerProbe): TriggerProbe[] => [trigger, ...trigger.children.flatMap(withChildren)];
  return [...triggers, ...except].flatMap(withChildren);
}
