import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { categories, grantsWith } from "./keys.js";

export default consentSource({
  name: "onetrust",
  summary: "OneTrust and CookiePro.",
  keys: z.object({
    purposes: categories("group id"),
  }),
  example: { purposes: { analytics_storage: "2", ad_storage: "4" } },
  grants: grantsWith("C0001", "C0002", "C0003", "C0004", "C0005"),
});
