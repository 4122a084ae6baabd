import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { ecommerce, eventId, layers, ownData, scriptUrl, standardEvent } from "./keys.js";

export default template({
  name: "tikTok",
  group: "Vendors",
  summary: "Sends an event to a TikTok Pixel, with GA4 ecommerce in TikTok's words.",
  keys: z.object({
    pixelId: text.describe("The pixel's id."),
    event: standardEvent,
    ecommerce,
    data: ownData,
    userData: layers("Advanced matching: `email`, `phone_number` and `external_id`."),
    eventId,
    url: scriptUrl,
  }),
  example: { pixelId: "CABC123DEF456" },
});
