import { z } from "zod";
import { EVERY_SIDE } from "../definitions/keys.js";
import { trigger } from "../definitions/types.js";

export default trigger({
  name: "pageView",
  summary: "The page loads, returns from the back-forward cache, or moves to a new path or query.",
  details: "A change of the hash counts only with the manifest's `hashRouting`.",
  keys: z.object({}),
  example: {},
  subject: () => ["a page view"],
  clause: () => ["a page is viewed"],
  sides: EVERY_SIDE,
  watching: () => ({ from: "navigation" }),
});
