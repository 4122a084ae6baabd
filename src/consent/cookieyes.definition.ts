import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { categories, grantsWith } from "./keys.js";

export default consentSource({
  name: "cookieyes",
  summary: "CookieYes.",
  keys: z.object({
    purposes: categories("category"),
  }),
  example: { purposes: { analytics_storage: "analytics|performance" } },
  grants: grantsWith("necessary", "functional", "analytics", "performance", "advertisement", "other"),
});
