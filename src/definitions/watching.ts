/** What a trigger's definition tells the inspector and the studio's preview. */

export type Scalar = string | number | boolean;

/** A value out of an occurrence's data: its `field`, or else all of it. With a `unit`, even an empty one, it is text. */
export interface Taken {
  field?: string;
  divideBy?: number;
  unit?: string;
}

/** Stands for the selector that finds the occurrence's element on a replay's page. */
export const SELECTOR = { selector: true } as const;

export type Filling = Scalar | Taken | typeof SELECTOR;

/** How the inspector writes down an occurrence on the page. Of a trigger's forms it takes the first that fits. */
export interface Form {
  /** The values that the occurrence's data must have. `null` is a missing one. */
  when?: Record<string, Scalar | null>;
  /** A few words for the timeline. Default: the element's name. */
  detail?: (string | Taken)[];
  /** The keys of the scenario step that causes it again. */
  step?: Record<string, Filling>;
  /**
   * The step needs the element on the replay's page: `passing` for that step only, or as one that `stays`.
   * `clicked` is passing too, and is the innermost element under the pointer.
   */
  element?: "passing" | "stays" | "clicked";
}

/** It travels into a debug container, so it is plain data. */
export interface Watching {
  /**
   * Where its occurrences come from. Default: `page`.
   * - `page`, `clock` and `loading` get an entry on the timeline, and a replay has a step, waits, or loads the page.
   * - `dataLayer`, `navigation` and `activation` have their entry already.
   * - `any` and `all` are made of the triggers inside, and `code` of what the author's generator yields.
   */
  from?: "page" | "clock" | "loading" | "dataLayer" | "navigation" | "activation" | "any" | "all" | "code";
  /** For one of Google's triggers: its id in `gtm.triggers`. */
  listener?: string;
  /** A selector that should match while the trigger waits. */
  expects?: string;
  /** Whether a replay must keep the pauses between steps. */
  dependsOnTime?: boolean;
  /** Whether a replay may have it more or less often than the visit had. */
  isUnrepeatable?: boolean;
  forms?: Form[];
}

/** What the preview can do on its page to bring a trigger about. */
export type PageAction =
  | { push: Record<string, unknown> }
  | { store: "cookie" | "local" | "session"; name: string; value?: string }
  | { dispatch: string; on: string }
  /** Puts a new element inside the first match for a moment. It takes each event's properties, and raises the event. */
  | { enact: string; inside: string; events: [type: string, properties: Record<string, Scalar>][] };

export interface Trial {
  label: string;
  action: PageAction;
}

/** Values that satisfy a trigger. */
export interface Samples {
  /** The name and the data with which an event passes the `where`. */
  name: string;
  data: Record<string, unknown>;
}
