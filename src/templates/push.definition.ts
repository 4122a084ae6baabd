import { z } from "zod";
import { text, values } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "push",
  summary: "Raises an event for other tags.",
  keys: z.object({
    event: text.describe("The event's name."),
    data: values.optional().describe("Its fields, for `{{event.data.NAME}}`."),
    fromElement: z.boolean().optional().describe("Adds the `data-` attributes of the occurrence's element."),
  }),
  example: { event: "engaged", data: { path: "{{page.path}}" } },
});
