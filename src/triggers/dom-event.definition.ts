import { z } from "zod";
import { text } from "../definitions/keys.js";
import { trigger } from "../definitions/types.js";
import { say } from "../manifest/words.js";

export default trigger({
  name: "domEvent",
  summary: "A DOM event reaches the window, the document or an element.",
  details: "`load` and `DOMContentLoaded` count even if they are already past.",
  keys: z.object({
    name: text.describe("The DOM event, such as `load`."),
    element: z.string().optional().describe("`window` (the default), `document`, or an element's id."),
  }),
  example: { name: "play", element: "intro-video" },
  subject: ({ name = "", element = "window" }) => say`the DOM event ${name} on ${element}`,
  eventName: ({ name }) => name,
});
