import { z } from "zod";
import { selector } from "../definitions/keys.js";
import { trigger } from "../definitions/types.js";
import { say } from "../manifest/words.js";

export default trigger({
  name: "submit",
  summary: "A form is submitted.",
  details: "`{{event.data.cancelled}}` is true when the site cancelled it.",
  keys: z.object({ selector: selector.optional().describe("A CSS selector. Default: any form.") }),
  example: { selector: "#newsletter" },
  subject: ({ selector }) => (selector ? say`a submit of ${selector}` : ["a form's submit"]),
  clause: ({ selector }) => (selector ? say`the form ${selector} is submitted` : ["a form is submitted"]),
});
