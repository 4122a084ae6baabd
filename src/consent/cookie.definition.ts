import { z } from "zod";
import { text } from "../definitions/keys.js";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "cookie",
  summary: "Any cookie that holds the visitor's choice.",
  keys: z.object({
    name: text.describe("The cookie's name."),
    purposes: z
      .record(z.string(), text)
      .optional()
      .describe("For each purpose, a regular expression that grants it. Default: the cookie lists the purposes."),
  }),
  example: { name: "consent", purposes: { analytics_storage: "statistics:true" } },
  grants: ({ purposes }) => (purposes ? Object.keys(purposes) : "any"),
  patterns: ({ purposes = {} }) => Object.entries(purposes).map(([purpose, grant]) => [["purposes", purpose], grant]),
});
