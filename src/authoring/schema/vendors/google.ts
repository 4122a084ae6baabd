import { z } from "zod";
import { GTAG_URL } from "../../../templates/vendors/gtag.js";
import { GTM_URL } from "../../../templates/vendors/gtm.js";
import type { TemplateDefinition } from "../definition.js";
import { text, values } from "../values.js";
import { ecommerce, layers, loads, scriptUrl } from "./keys.js";

const layer = text.optional().describe("The array that Google's script reads. Default: `dataLayer`.");
const gtag = { url: scriptUrl(GTAG_URL), layer };
const addresses = loads(GTAG_URL);
const adsId = text.describe("The conversion id, with or without `AW-`.");
const userProperties = layers("GA4's user properties.");
const userData = layers("User-provided data, such as `email`. Google's script hashes it.");

export const GOOGLE_TEMPLATES: TemplateDefinition[] = [
  {
    name: "googleTag",
    summary: "Loads the Google tag and configures an id, which sends a page view.",
    keys: z.object({
      id: text.describe("A tag id, such as `G-ABC123` or `AW-123`."),
      config: layers("gtag's `config` settings, such as `send_page_view`, and params for all later events."),
      userProperties,
      ...gtag,
    }),
    addresses,
    example: { id: "G-ABC123" },
  },
  {
    name: "ga4Event",
    summary: "Sends an event to Google Analytics 4, with its ecommerce fields.",
    keys: z.object({
      id: text.describe("The measurement id, such as `G-ABC123`."),
      event: text.optional().describe("Default: the name of the occurrence, and `page_view` for a page view."),
      ecommerce,
      data: layers("The event's params. They win over `ecommerce`."),
      userProperties,
      userData,
      ...gtag,
    }),
    addresses,
    example: { id: "G-ABC123", event: "search", data: { search_term: "{{query.q}}" } },
  },
  {
    name: "googleAdsConversion",
    summary: "Reports a conversion to Google Ads.",
    keys: z.object({
      id: adsId,
      label: text.describe("The conversion label."),
      ecommerce,
      data: layers("The conversion's params. `value`, `currency` and `transaction_id` default to `ecommerce`'s."),
      userData,
      ...gtag,
    }),
    addresses,
    example: { id: "AW-123456789", label: "AbC-dEf" },
  },
  {
    name: "googleAdsRemarketing",
    summary: "Adds the visitor to Google Ads audiences, with the products that they saw.",
    keys: z.object({
      id: adsId,
      label: text.optional().describe("An audience's label."),
      event: text.optional().describe("Default: the name of the occurrence, and `page_view` for a page view."),
      ecommerce,
      data: layers("The event's params. `value` and `items` default to `ecommerce`'s, as retail products."),
      ...gtag,
    }),
    addresses,
    example: { id: "AW-123456789" },
  },
  {
    name: "conversionLinker",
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
    addresses: () => [],
    example: { domain: "example.com" },
  },
  {
    name: "floodlight",
    summary: "Reports a Floodlight activity.",
    keys: z.object({
      id: text.describe("The advertiser id, with or without `DC-`."),
      group: text.describe("The group tag string."),
      activity: text.describe("The activity tag string."),
      counting: z
        .enum(["standard", "unique", "per_session", "transactions", "items_sold"])
        .optional()
        .describe("The last two are sales, which use `ecommerce`. Default: `standard`."),
      ecommerce,
      data: layers("More params, such as `u1`, `session_id`, `value` or `allow_custom_scripts`."),
      userData,
      ...gtag,
    }),
    addresses,
    example: { id: "DC-1234567", group: "sales", activity: "order", counting: "transactions" },
  },
  {
    name: "gtm",
    summary: "Loads a Google Tag Manager container, for a gradual move.",
    keys: z.object({
      id: text.describe("The container's id, such as `GTM-ABC123`."),
      auth: text.optional().describe("An environment's `gtm_auth`."),
      preview: text.optional().describe("That environment's `gtm_preview`, such as `env-3`."),
      url: scriptUrl(GTM_URL),
      layer,
    }),
    addresses: loads(GTM_URL),
    check({ params = {} }, report) {
      if (!params.auth === !params.preview) return;
      report("error", ["params"], `an environment needs both "auth" and "preview". Copy them from its snippet.`);
    },
    example: { id: "GTM-ABC123" },
  },
];
