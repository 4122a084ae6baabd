import { z } from "zod";
import { duration, text } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "script",
  summary: "Loads a script, once for each address. One that failed to load is tried again at the next firing.",
  keys: z.object({
    url: text.describe("The script's address. A visitor's value cannot choose its host."),
    timeout: duration.optional().describe("How long to wait for it before reporting a failure."),
    attributes: z
      .record(z.string(), z.union([z.string(), z.boolean()]))
      .optional()
      .describe("More attributes for the element, such as `data-site` or `integrity`."),
  }),
  example: { url: "https://cdn.example.com/chat.js" },
});
