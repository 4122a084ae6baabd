import { z } from "zod";
import { selector } from "../definitions/keys.js";
import { trigger } from "../definitions/types.js";
import { SELECTOR } from "../definitions/watching.js";
import { say } from "../manifest/words.js";

export default trigger({
  name: "click",
  summary: "The visitor clicks on or inside an element.",
  details: "`{{element.text}}` and the other `element` placeholders describe the element that matched.",
  keys: z.object({
    selector: selector.optional().describe("A CSS selector. Default: any element."),
    middle: z.boolean().optional().describe("Also hears the middle button, which opens a link in a new tab."),
  }),
  example: { selector: "a.download" },
  subject: ({ selector }) => (selector ? say`a click on ${selector}` : ["a click"]),
  clause: ({ selector }) => say`${selector || ["anything"]} is clicked`,
  watching: ({ selector }) => ({ expects: selector, forms: [{ element: "clicked", step: { click: SELECTOR } }] }),
  trials: ({ selector }) => [
    { label: `Click ${selector ?? "the page"}`, action: { dispatch: "click", on: selector ?? "body" } },
  ],
});
