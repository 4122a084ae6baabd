import { read } from "../data-layer/values.js";
import { type PlaceholderSource, use } from "../engine/compile/context.js";
import { eventId } from "../engine/signals.js";
import type { Getter } from "../engine/types.js";
import { unknownField } from "./names.js";

export const eventValue =
  (keys: string[]): Getter =>
  ({ event }) =>
    read(event, keys);

/** A push may spell a path as one dotted key. */
export const eventData =
  (path: string): Getter =>
  ({ event }) =>
    read(event, ["data", ...path.split(".")]) ?? read(event, ["data", path]);

export const idOfEvent: Getter = ({ event }) => event && eventId(event);

export const eventSource: PlaceholderSource = {
  placeholder: "event",
  getter(path, context) {
    const { link } = context;
    use(context, "visitor", "event");
    if (path === "id") {
      use(context, "eventId");
      return idOfEvent;
    }
    if (path === "name" || path === "timestamp") return link(eventValue, [path]);
    if (path === "element" || path.startsWith("element.")) {
      use(context, "dom");
      return link(eventValue, path.split("."));
    }
    if (path !== "data" && !path.startsWith("data.")) {
      unknownField(context, "event", path, ["name", "id", "timestamp", "element", `data.${path || "NAME"}`]);
    }
    const inside = path.slice(5);
    use(context, `eventData:${inside}`);
    return inside ? link(eventData, inside) : link(eventValue, ["data"]);
  },
};
