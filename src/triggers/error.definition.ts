import { z } from "zod";
import { trigger } from "../definitions/types.js";

export default trigger({
  name: "error",
  summary: "The page has an uncaught error or an unhandled rejection.",
  details: "`{{event.data.message}}` is its message; there are also `url`, `line`, `column` and `stack`.",
  keys: z.object({}),
  example: {},
  subject: () => ["an uncaught error"],
  clause: () => ["the page has an error"],
  watching: () => ({ forms: [{ detail: [{ field: "message" }], step: { error: { field: "message", unit: "" } } }] }),
});
