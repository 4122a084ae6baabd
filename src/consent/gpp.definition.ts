import { z } from "zod";
import { text } from "../definitions/keys.js";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "gpp",
  summary: "A consent platform that follows the IAB's Global Privacy Platform, for the opt-outs of US laws.",
  keys: z.object({
    purposes: z
      .record(z.string(), z.union([text, z.array(text)]).meta({ title: "a field's name, or a list of names" }))
      .optional()
      .describe("For each purpose, the fields of a section in which an opt-out denies it. `[]` is none."),
  }),
  example: { purposes: { analytics_storage: ["SaleOptOut"] } },
  grants: () => "any",
});
