import { z } from "zod";
import { selector, text } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "html",
  summary: "Puts HTML in the page, and runs its scripts in source order.",
  keys: z.object({
    html: text.describe("The markup. Each placeholder is encoded for the place where it stands."),
    into: selector.optional().describe("`head`, `body` (the default) or a CSS selector."),
    replace: z.boolean().optional().describe("Takes out what the tag's last firing put in."),
  }),
  example: { html: '<p class="welcome">Welcome back, {{data.user.name}}</p>', into: "#header" },
  holdsHtml: true,
});
