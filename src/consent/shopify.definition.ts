import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { categories, grantsWith } from "./keys.js";

export default consentSource({
  name: "shopify",
  summary: "Shopify's Customer Privacy API.",
  keys: z.object({
    purposes: categories("kind of processing"),
  }),
  example: { purposes: { ad_storage: "marketing" } },
  grants: grantsWith("preferences", "analytics", "marketing", "sale_of_data"),
});
