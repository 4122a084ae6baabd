import { z } from "zod";
import type { Tag } from "../../manifest/types.js";
import { GA4_API_URL, META_API_URL } from "../../templates/relay/templates.js";
import type { Report, TemplateDefinition } from "./definition.js";
import { text } from "./values.js";
import { ecommerce, layers } from "./vendors/keys.js";

const hashed = (what: string): z.ZodType =>
  z
    .union([text, z.array(text)])
    .optional()
    .describe(`${what}. It is normalised and hashed.`);

const plain = (description: string): z.ZodType => text.optional().describe(description);

const userData = z.object({
  em: hashed("An email address"),
  ph: hashed("A phone number with its country code"),
  fn: hashed("A first name"),
  ln: hashed("A last name"),
  ct: hashed("A city"),
  st: hashed("A state or province"),
  zp: hashed("A postal code"),
  country: hashed("A country's two-letter code"),
  db: hashed("A date of birth, best as 1990-12-31"),
  ge: hashed("A gender, `f` or `m`"),
  external_id: hashed("Your own id for the visitor"),
  fbp: plain("Default: the `_fbp` cookie."),
  fbc: plain("Default: the `_fbc` cookie, or one made from the address's `fbclid`."),
  client_ip_address: plain("Default: `{{visitor.ip}}`."),
  client_user_agent: plain("Default: `{{visitor.userAgent}}`."),
  subscription_id: plain("The id of a subscription."),
  lead_id: plain("The id of a lead from Meta's lead ads."),
  fb_login_id: plain("The id that Facebook Login gave."),
});

const needsSecret =
  (name: string, example: string) =>
  ({ params }: Tag, report: Report): void => {
    if (/\{\{\s*(secret|var)\./.test(`${params?.[name]}`)) return;
    report("warning", ["params", name], `a credential should stay out of the manifest. Write {{secret.${example}}}.`);
  };

export const RELAY_TEMPLATES: TemplateDefinition[] = [
  {
    name: "metaCapi",
    summary: "Sends an event to Meta's Conversions API, with the same name and id as a `metaPixel` tag gives it.",
    runOn: ["relay"],
    keys: z.object({
      pixelId: text
        .regex(/^[\w-]+$/)
        .meta({ title: "the id of one pixel" })
        .describe("The pixel's id."),
      accessToken: text.describe("The access token, as `{{secret.NAME}}`."),
      event: plain("Default: the name of the occurrence. A GA4 name becomes Meta's."),
      mapEvent: z.boolean().optional().describe("`false` sends a GA4 name as it is, as a custom event."),
      ecommerce,
      data: layers("Meta's `custom_data`. It wins over `ecommerce`."),
      userData: userData.optional().describe("Who the visitor is, under Meta's names, such as `em` and `ph`."),
      eventId: plain("Merges the event with the Pixel's copy. Default: `{{event.id}}`."),
      actionSource: plain("Default: `website`, or `other` for an event without a page or a user agent."),
      testEventCode: plain("Shows the event under Test Events. Meta still uses it for targeting."),
      version: plain("The Graph API's version. Default: `v24.0`."),
      url: plain(`The API's address. Default: \`${META_API_URL}\`.`),
    }),
    addresses: ({ url = META_API_URL }) => [url],
    check: needsSecret("accessToken", "META_TOKEN"),
    example: { pixelId: "1234567890", accessToken: "{{secret.META_TOKEN}}", userData: { em: "{{data.user.email}}" } },
  },
  {
    name: "ga4Server",
    summary: "Sends an event to Google Analytics 4 by the Measurement Protocol.",
    runOn: ["relay"],
    keys: z.object({
      id: text.describe("The measurement id, such as `G-ABC123`."),
      apiSecret: text.describe("The data stream's API secret, as `{{secret.NAME}}`."),
      event: plain("Default: the name of the occurrence, and `page_view` for a page view."),
      ecommerce,
      data: layers("The event's params. They win over `ecommerce`."),
      clientId: plain("Default: the id in the `_ga` cookie, else `{{visitor.id}}`, else the event's id."),
      userId: plain("Your own id for a visitor who is signed in."),
      userProperties: layers("Properties of the visitor."),
      url: plain(`Default: \`${GA4_API_URL}\`. In the EU, the host is \`region1.google-analytics.com\`.`),
    }),
    addresses: ({ url = GA4_API_URL }) => [url],
    check: needsSecret("apiSecret", "GA4_SECRET"),
    example: { id: "G-ABC123", apiSecret: "{{secret.GA4_SECRET}}" },
  },
  {
    name: "pianoServer",
    summary: "Sends an event to Piano Analytics, with the visitor's address and user agent.",
    runOn: ["relay"],
    keys: z.object({
      url: text.describe("The collection address, such as `https://abc.pa-cd.com/event`."),
      site: text.describe("The site's id."),
      event: plain("Default: the name of the occurrence, and `page.display` for a page view."),
      data: layers("The event's properties. A key may start with a type, as in `n:quantity`."),
      visitorId: plain("Default: the id in the `_pcid` cookie, else `{{visitor.id}}`."),
    }),
    example: { url: "https://abc.pa-cd.com/event", site: "123456", data: { page: "{{page.path}}" } },
  },
  {
    name: "webhook",
    summary: "Sends JSON to an address from the relay, and tries again until it arrives.",
    runOn: ["relay"],
    keys: z.object({
      url: text.describe("The address. A visitor's value cannot choose its host."),
      body: z
        .unknown()
        .optional()
        .describe("The values to send as JSON. Default: the event's name, id, time, data and page."),
      headers: z.record(z.string(), z.string()).optional().describe("Request headers."),
      method: plain("Default: `POST`."),
    }),
    example: {
      url: "https://crm.example.com/events",
      headers: { Authorization: "Bearer {{secret.CRM_TOKEN}}" },
      body: { id: "{{event.id}}", path: "{{page.path}}" },
    },
  },
];
