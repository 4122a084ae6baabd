import { z } from "zod";
import { text } from "../definitions/keys.js";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "cookieconsent",
  summary: "The CookieConsent library (`vanilla-cookieconsent`).",
  keys: z.object({
    name: text.optional().describe("The library's cookie. Default: `cc_cookie`."),
    revision: z
      .number()
      .optional()
      .describe("The banner's current `revision`. A stored choice of any other counts as undecided."),
    purposes: z.record(z.string(), text).optional().describe("For each purpose, the category that grants it."),
  }),
  example: { purposes: { ad_storage: "marketing" } },
  grants: () => "any",
});
