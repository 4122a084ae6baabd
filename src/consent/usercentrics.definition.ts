import { z } from "zod";
import { consentSource } from "../definitions/types.js";
import { categories } from "./keys.js";

export default consentSource({
  name: "usercentrics",
  summary: "Usercentrics, versions 2 and 3.",
  keys: z.object({
    purposes: categories("service, by its name or id, or the category"),
  }),
  example: { purposes: { analytics_storage: "Google Analytics 4" } },
  grants: () => "any",
});
