import { onChannel } from "../engine/adapters.js";
import { requiredText, type TriggerType } from "../engine/compile/context.js";
import type { Condition } from "../engine/types.js";
import { watchChannels } from "../engine/watch.js";

export const notTriggered = (channel: string): Condition => ({
  read: ({ engine }) => (engine.core.firstSeen.get(channel) ?? Number.NaN) <= engine.moment.time,
  test: (triggered) => !triggered,
  watch: watchChannels([channel]),
});

export const eventTrigger: TriggerType = {
  trigger: "event",
  occurrence: (trigger, context) => context.link(onChannel, `event.${requiredText(context, trigger, "name")}`),
  condition: (trigger, context) => context.link(notTriggered, `event.${requiredText(context, trigger, "name")}`),
};
