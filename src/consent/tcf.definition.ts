import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { TCF_PURPOSES } from "./tcf-purposes.js";

export default consentSource({
  name: "tcf",
  summary: "A consent platform that follows the IAB's Transparency and Consent Framework.",
  keys: z.object({
    purposes: z
      .record(z.string(), z.array(z.int().min(1)))
      .optional()
      .describe("For each purpose, the TCF purposes that it needs. It adds to the built-in mapping."),
  }),
  example: { purposes: { analytics_storage: [1, 8] } },
  grants: ({ purposes }) => Object.keys({ ...TCF_PURPOSES, ...purposes }),
});
