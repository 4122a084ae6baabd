import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { MEASUREMENT_ID } from "./ids.js";
import { ecommerce, googleUserData, layer, layers, scriptUrl, userProperties } from "./keys.js";

export default template({
  name: "ga4Event",
  group: "Vendors",
  summary: "Sends an event to Google Analytics 4, with its ecommerce fields.",
  keys: z.object({
    id: text.describe("The measurement id, such as `G-ABC123`."),
    event: text.optional().describe("Default: the name of the occurrence, and `page_view` for a page view."),
    ecommerce,
    data: layers("The event's params. They win over `ecommerce`."),
    userProperties,
    userData: googleUserData,
    url: scriptUrl,
    layer,
  }),
  ids: { id: MEASUREMENT_ID },
  example: { id: "G-ABC123", event: "search", data: { search_term: "{{query.q}}" } },
});
