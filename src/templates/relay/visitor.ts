import { read } from "../../data-layer/values.js";
import { fail, type PlaceholderSource, use } from "../../engine/compile/context.js";
import type { Host } from "../../engine/host.js";
import type { Getter } from "../../engine/types.js";
import { inBraces } from "../../manifest/placeholders.js";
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
    const fields = ["id", "session", "ip", "userAgent"];
    if (!fields.includes(name)) unknownField(context, "visitor", name, fields);
    const near = inBraces(`visitor.${name}`);
    if (context.runOn !== "relay") fail(context, `only the relay knows ${near}. Add "runOn: relay".`, { near });
    use(context, "visitor", "relay");
    return context.link(receivedValue, ["visitor", name]);
  },
};
