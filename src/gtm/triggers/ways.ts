import type { Filter, Trigger } from "../../manifest/types.js";
import type { Export } from "../export.js";
import type { Findings, Reading } from "../findings.js";
import { entryOf } from "../names.js";
import { eventNamesOf, type Kind, kindOf } from "./kinds.js";

/** One occurrence that fires a tag. A trigger of the export has one or more. */
export interface Way {
  trigger: Trigger;
  /** The occurrence without its trigger's filters. */
  bare: Trigger;
  /** Missing for the site's own events. */
  kind?: Kind;
  /** Whether Google held up the link or form for the tag. */
  waits?: boolean;
}

/** An occurrence with more filters, labelled with the name of the trigger that they come from. */
export function filtered(id: string, { id: _, where: own = [], ...occurrence }: Trigger, filters: Filter[]): Trigger {
  const where = [...own, ...filters];
  return { id, ...occurrence, ...(where.length > 0 && { where }) };
}

/** Without those that differ from an earlier one only in their label. */
export function distinct(triggers: Trigger[]): Trigger[] {
  const byContent = new Map<string, Trigger>();
  for (const trigger of triggers) {
    const key = JSON.stringify({ ...trigger, id: "" });
    if (!byContent.has(key)) byContent.set(key, trigger);
  }
  return [...byContent.values()];
}

/** On its own, `instantly` is no occurrence: it has no name or id, and it ignores the triggers beside it. */
export function anyOf(ways: Way[], asOccurrence: boolean): Trigger {
  const triggers = distinct(ways.map(({ trigger }) => trigger));
  const [only, second] = triggers;
  return only && !second && !(asOccurrence && only.type === "instantly") ? only : { type: "anyOf", triggers };
}

const REMEMBERED: Partial<Record<Reading, string>> = {
  element: "the last element that was clicked, submitted or seen",
  scroll: "the last scroll depth",
  error: "the last error",
  timer: "the last timer",
};

/** How the variables that were read would have other values on these occurrences than they had in Google's hands. */
export function unmetReadings({ reads }: Findings, ways: Way[], container: Export): string[] {
  const reasons = [...reads].flatMap((reading) => {
    const isUnmet = ways.some(({ kind }) => kind?.gives !== reading && !kind?.isEarly);
    if (!REMEMBERED[reading] || !isUnmet || !container.trigger.some((each) => kindOf(each)?.gives === reading))
      return [];
    return `On an event of another kind it reads ${REMEMBERED[reading]}, which Google remembers and Tagwright does not.`;
  });
  const names = reads.has("eventName") ? eventNamesOf(container) : undefined;
  for (const { kind, bare } of names ? ways : []) {
    const [google, ours = ""] = kind?.names ?? [bare.name, bare.name];
    const given = entryOf(names ?? {}, ours) ?? ours;
    if (given !== google) reasons.push(`{{Event}} is "${given}" where it was "${google}".`);
  }
  return reasons;
}
