import type { DataEvent, Stop } from "../data-layer/types.js";
import { type Context, use } from "../engine/compile/context.js";
import { needPageViews } from "../engine/compile/triggers.js";
import { createEvent, occur, shared } from "../engine/signals.js";
import type { Engine } from "../engine/types.js";

type Notify = (event: DataEvent) => void;

/** Something that was seen, and the triggers that saw it. */
interface Sighting {
  event: DataEvent;
  order: number;
  witnesses: Notify[];
}

/** How long a route gets to draw itself. What the page shows until then may still be the last route's. */
export const SETTLE_TIME = 500;

export function needsPage(context: Context): void {
  use(context, "dom");
  needPageViews(context);
}

/** Announces what the observers have just seen, one step for each thing. */
function announce(engine: Engine, pending: Map<unknown, Sighting>): void {
  const sightings = [...pending.values()].sort((a, b) => a.order - b.order);
  pending.clear();
  for (const { event, witnesses } of sightings) {
    occur(engine, () => {
      for (const tell of witnesses) tell(event);
    });
  }
}

/**
 * An observer can see several things at once, such as elements or depths, and each is an occurrence of its own.
 * Triggers that see the same subject share its occurrence, so their tags start together, by priority.
 */
export function sightingsOf(
  engine: Engine,
  name: string,
  notify: Notify,
): [see: (subject: unknown, fields: Partial<DataEvent>, order?: number) => void, stop: Stop] {
  const pending = shared(engine, `${name} sightings`, () => new Map<unknown, Sighting>());
  let isOver = false;
  const tell: Notify = (event) => isOver || notify(event);
  return [
    (subject, fields, order = 0) => {
      const isFirst = !pending.size;
      const sighting = pending.get(subject) ?? { event: createEvent(name, fields), order, witnesses: [] };
      sighting.witnesses.push(tell);
      pending.set(subject, sighting);
      if (isFirst) engine.core.queue(() => announce(engine, pending));
    },
    () => {
      isOver = true;
    },
  ];
}
