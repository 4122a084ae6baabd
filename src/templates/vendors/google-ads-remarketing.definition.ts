import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { ADS_ID } from "./ids.js";
import { adsId, ecommerce, layer, layers, scriptUrl } from "./keys.js";

export default template({
  name: "googleAdsRemarketing",
  group: "Vendors",
  summary: "Adds the visitor to Google Ads audiences, with the products that they saw.",
  keys: z.object({
    id: adsId,
    label: text.optional().describe("An audience's label."),
    event: text.optional().describe("Default: the name of the occurrence, and `page_view` for a page view."),
    ecommerce,
    data: layers("The event's params. `value` and `items` default to `ecommerce`'s, as retail products."),
    url: scriptUrl,
    layer,
  }),
  ids: { id: ADS_ID },
  sending: (data) => ({ data }),
  example: { id: "AW-123456789" },
});
