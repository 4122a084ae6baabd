import { z } from "zod";
import { text, values } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { layer } from "./keys.js";

export default template({
  name: "conversionLinker",
  group: "Vendors",
  summary: "Keeps the id of an ad click in a cookie for 90 days, for later conversions.",
  keys: z.object({
    prefix: text.optional().describe("The start of the cookies' names. Default: `_gcl`."),
    domain: text.optional().describe("The cookies' domain. Default: the widest that the browser accepts."),
    path: text.optional().describe("The cookies' path. Default: `/`."),
    linker: values.optional().describe("gtag's `linker` settings, such as `domains`. A Google tag applies them."),
    urlPassthrough: z
      .boolean()
      .optional()
      .describe("Has a Google tag pass the id on in links while storage is denied."),
    layer,
  }),
  example: { domain: "example.com" },
});
