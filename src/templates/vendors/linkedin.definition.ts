import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { eventId, scriptUrl } from "./keys.js";

export default template({
  name: "linkedIn",
  group: "Vendors",
  summary: "Loads the LinkedIn Insight Tag, and can report a conversion.",
  keys: z.object({
    id: text.describe("The partner id."),
    conversionId: text.optional().describe("The conversion to report."),
    eventId,
    url: scriptUrl,
  }),
  example: { id: "123456" },
});
