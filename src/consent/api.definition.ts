import { z } from "zod";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "api",
  summary: "The site calls `_ddm.consent({ purpose: true })`.",
  details: "These calls are always heard. Naming the source tells `check` that the site makes them.",
  keys: z.object({}),
  example: {},
  grants: () => "any",
});
