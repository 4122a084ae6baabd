import { z } from "zod";
import { consentSource } from "../definitions/types.js";

export default consentSource({
  name: "gpc",
  summary: "Global Privacy Control denies the advertising purposes, over all else. It grants nothing.",
  keys: z.object({}),
  example: {},
  grants: () => [],
});
