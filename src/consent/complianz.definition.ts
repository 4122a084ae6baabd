import { z } from "zod";
import { text } from "../definitions/keys.js";
import { consentSource } from "../definitions/types.js";
import { categories, grantsWith } from "./keys.js";

export default consentSource({
  name: "complianz",
  summary: "Complianz, for WordPress.",
  keys: z.object({
    prefix: text.optional().describe("What the names of its cookies start with. Default: `cmplz_`."),
    purposes: categories("category"),
  }),
  example: { purposes: { surveys: "statistics" } },
  grants: grantsWith("functional", "preferences", "statistics", "marketing"),
});
