import { z } from "zod";
import { LINKEDIN_URL } from "../../../templates/vendors/linkedin.js";
import { META_URL } from "../../../templates/vendors/meta-pixel.js";
import { TIKTOK_URL } from "../../../templates/vendors/tiktok.js";
import { UET_URL } from "../../../templates/vendors/uet.js";
import type { TemplateDefinition } from "../definition.js";
import { count, text, values } from "../values.js";
import { ecommerce, eventId, layers, loads, scriptUrl } from "./keys.js";

const event = text
  .optional()
  .describe("A GA4 name such as `purchase` becomes the standard event. Default: the name of the occurrence.");
const data = layers("The event's params. They win over those made from `ecommerce`.");

export const ADVERTISING_TEMPLATES: TemplateDefinition[] = [
  {
    name: "metaPixel",
    summary: "Sends an event to a Meta Pixel, with GA4 ecommerce in Meta's words.",
    keys: z.object({
      pixelId: text.describe("The pixel's id, or several with commas between."),
      event,
      mapEvent: z.boolean().optional().describe("`false` sends a GA4 name as it is, as a custom event."),
      ecommerce,
      data,
      userData: layers("Advanced matching, such as `em` and `ph`. Meta's library hashes it."),
      updateUserData: z.boolean().optional().describe("`false` sends `userData` only if this tag starts the pixel."),
      eventId,
      autoConfig: z.boolean().optional().describe("`false` stops the library from collecting clicks by itself."),
      autoPageViews: z.boolean().optional().describe("Lets the library send its own `PageView` on each navigation."),
      limitedDataUse: z
        .object({
          country: count.optional().describe("Default: 0, which lets Meta locate the visitor."),
          state: count.optional().describe("Default: 0."),
        })
        .optional()
        .describe("Turns on Meta's Limited Data Use."),
      url: scriptUrl(META_URL),
    }),
    addresses: loads(META_URL),
    example: { pixelId: "1234567890" },
  },
  {
    name: "microsoftUet",
    summary: "Sends a page view or an event to Microsoft Advertising.",
    keys: z.object({
      id: text.optional().describe("The UET tag's id. Without it, the event waits for a tag that has it."),
      event: z.string().optional().describe("The event's action, or `page_view`. Default: the name of the occurrence."),
      ecommerce,
      data,
      options: values.optional().describe("Options for the library, such as `enableAutoSpaTracking`."),
      queue: text.optional().describe("The queue's global name. Each id on a page needs its own. Default: `uetq`."),
      url: scriptUrl(UET_URL),
    }),
    addresses: loads(UET_URL),
    example: { id: "12345678" },
  },
  {
    name: "linkedIn",
    summary: "Loads the LinkedIn Insight Tag, and can report a conversion.",
    keys: z.object({
      id: text.describe("The partner id."),
      conversionId: text.optional().describe("The conversion to report."),
      eventId,
      url: scriptUrl(LINKEDIN_URL),
    }),
    addresses: loads(LINKEDIN_URL),
    example: { id: "123456" },
  },
  {
    name: "tikTok",
    summary: "Sends an event to a TikTok Pixel, with GA4 ecommerce in TikTok's words.",
    keys: z.object({
      pixelId: text.describe("The pixel's id."),
      event,
      ecommerce,
      data,
      userData: layers("Advanced matching: `email`, `phone_number` and `external_id`."),
      eventId,
      url: scriptUrl(TIKTOK_URL),
    }),
    addresses: loads(TIKTOK_URL),
    example: { pixelId: "CABC123DEF456" },
  },
];
