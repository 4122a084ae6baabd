import type { DataEvent, Stop } from "../data-layer/types.js";
import { type Context, use } from "../engine/compile/context.js";
import { needPageViews } from "../engine/compile/triggers.js";
import { createEvent, occur, shared } from "../engine/signals.js";
import type { Engine } from "../engine/types.js";

type Notify = (event: DataEvent) => void;
/** What was seen, such as an element or a depth, and how to describe it. */
type Sighting = [subject: unknown, name: string, fields: Partial<DataEvent>];

export function needsPage(context: Context): void {
  use(context, "dom");
  needPageViews(context);
}

/**
 * An observer can see several things at once, and each must be an occurrence of its own. This gives a trigger a line
 * to put them in. Each step takes one from every line, so tags that saw the same thing start together, by priority.
 */
export function lineUp(engine: Engine, notify: Notify): [add: (...sighting: Sighting) => void, stop: Stop] {
  const lines = shared(engine, "sightings", () => new Map<Sighting[], Notify>());
  const line: Sighting[] = [];
  const deliver = (): void => {
    const events = new Map<unknown, DataEvent>();
    for (const [each, tell] of [...lines]) {
      const sighting = each.shift();
      if (!each.length) lines.delete(each);
      if (!sighting) continue;
      const [subject, name, fields] = sighting;
      const known = events.get(subject);
      const event = known?.name === name ? known : createEvent(name, fields);
      events.set(subject, event);
      tell(event);
    }
  };
  return [
    (...sighting) => {
      line.push(sighting);
      lines.set(line, notify);
      occur(engine, deliver);
    },
    () => void line.splice(0),
  ];
}
