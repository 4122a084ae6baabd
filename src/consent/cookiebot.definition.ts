import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { categories, grantsWith } from "./keys.js";

export default consentSource({
  name: "cookiebot",
  summary: "Cookiebot.",
  keys: z.object({
    purposes: categories("category"),
  }),
  example: { purposes: { surveys: "statistics" } },
  grants: grantsWith("necessary", "preferences", "statistics", "marketing"),
});
