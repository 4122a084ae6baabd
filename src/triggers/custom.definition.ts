import { z } from "zod";
import { text, values } from "../definitions/keys.js";
import { cannotOnRelay } from "../definitions/relay.js";
import { trigger } from "../definitions/types.js";
import { say, when } from "../manifest/words.js";

export default trigger({
  name: "custom",
  summary: "A trigger of your own: the path of a module that default-exports a `defineTrigger` result.",
  keys: z.object({
    params: values.optional().describe("The generator's argument, as written."),
    uses: z.array(text).optional().describe("The built-in types that it yields, so a container leaves out the rest."),
  }),
  example: { params: { clicks: 3 }, uses: ["click"] },
  subject: ({ type }) => (typeof type === "string" ? say`the trigger ${type}` : ["its own trigger"]),
  clause: ({ type, params }) =>
    say`the trigger ${`${type}`} resolves${[when(params, ` with ${JSON.stringify(params)}`)]}`,
  sides: ["browser", "server"],
  refusedByRelay: () => cannotOnRelay("run a trigger of your own"),
  // It hears what the recorder does not.
  watching: () => ({ from: "code", isUnrepeatable: true }),
});
