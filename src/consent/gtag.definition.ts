import { z } from "zod";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "gtag",
  summary: 'The site or its consent platform calls `gtag("consent", "update", …)`.',
  details: "These commands are always heard. Naming the source tells `check` that the site sends them.",
  keys: z.object({}),
  example: {},
  grants: () => "any",
});
