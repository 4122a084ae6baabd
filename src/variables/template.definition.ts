import { z } from "zod";
import { text, values } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

export default variable({
  name: "template",
  label: "Gallery template",
  summary: "The result of a variable template from Google Tag Manager's gallery.",
  keys: z.object({
    template: text.describe("The path of its `.tpl` file."),
    params: values.optional().describe("The template's fields, by name. Any may hold placeholders."),
  }),
  example: { template: "./templates/url-cleaner.tpl", params: { keep: "utm_source" } },
  isOutside: true,
});
