import { z } from "zod";
import { EVERY_SIDE, text } from "../definitions/keys.js";
import { trigger, warnOf } from "../definitions/types.js";
import { say } from "../manifest/words.js";
import { eventNameProblem } from "./event-names.js";

export default trigger({
  name: "event",
  summary: "The site raises an event, with `dataLayer.push({ event })` or `_ddm.trigger`.",
  keys: z.object({ name: text.describe("The event's name. `shop.*` is one more segment, and `shop.**` any.") }),
  example: { name: "purchase", where: [{ variable: "{{event.data.value}}", gt: 0 }] },
  subject: ({ name = "" }) => say`the event ${name}`,
  check({ name = "" }, report, isRaised) {
    const problem = eventNameProblem(name, isRaised);
    if (problem) warnOf("event-name", report)(["name"], problem);
  },
  sides: EVERY_SIDE,
  eventName: ({ name }) => name,
  // Errors come when the network says.
  watching: ({ name = "" }) => ({ from: "dataLayer", isUnrepeatable: /^(tag-manager:error|\*\*?)$/.test(name) }),
  trials: (_, { name, data }) => [{ label: `Push ${name}`, action: { push: { ...data, event: name } } }],
  offersReverse: true,
});
