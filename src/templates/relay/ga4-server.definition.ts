import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { MEASUREMENT_ID } from "../vendors/ids.js";
import { ecommerce, layers, needsSecret, optionalText } from "../vendors/keys.js";

export default template({
  name: "ga4Server",
  group: "From a server",
  summary: "Sends an event to Google Analytics 4 by the Measurement Protocol.",
  keys: z.object({
    id: text.describe("The measurement id, such as `G-ABC123`."),
    apiSecret: text.describe("The data stream's API secret, as `{{secret.NAME}}`."),
    event: optionalText("Default: the name of the occurrence, and `page_view` for a page view."),
    ecommerce,
    data: layers("The event's params. They win over `ecommerce`."),
    clientId: optionalText("Default: the id in the `_ga` cookie, else `{{visitor.id}}`, else the event's id."),
    userId: optionalText("Your own id for a visitor who is signed in."),
    userProperties: layers("Properties of the visitor."),
    forwardVisitor: z
      .boolean()
      .optional()
      .describe("Sends the visitor's IP address and user agent, from which Google tells their place and device."),
    url: optionalText("The API's address. In the EU, the host is `region1.google-analytics.com`."),
  }),
  check: needsSecret("apiSecret", "GA4_SECRET"),
  ids: { id: { ...MEASUREMENT_ID, pattern: /^G-[\w-]+$/ } },
  example: { id: "G-ABC123", apiSecret: "{{secret.GA4_SECRET}}" },
});
