import { read } from "../../data-layer/values.js";
import { fail, type PlaceholderSource, use } from "../../engine/compile/context.js";
import type { Host } from "../../engine/host.js";
import type { Getter } from "../../engine/types.js";
import type { Received } from "../../manifest/relay.js";
import { unknownField } from "../../variables/names.js";

/** The host for one event that the relay has received. */
export interface RelayHost extends Host {
  received: Received;
}

export const receivedValue =
  (keys: string[]): Getter =>
  ({ engine }) =>
    read((engine.host as RelayHost).received, keys);

export const visitorSource: PlaceholderSource = {
  placeholder: "visitor",
  getter(name, context) {
    if (!["id", "session", "ip", "userAgent"].includes(name)) {
      unknownField(context, "visitor", name, "id, session, ip or userAgent");
    }
    if (context.runOn !== "relay") fail(context, `only the relay knows {{visitor.${name}}}. Add "runOn: relay".`);
    use(context, "visitor", "relay");
    return context.link(receivedValue, ["visitor", name]);
  },
};
