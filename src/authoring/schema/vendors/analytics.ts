import { z } from "zod";
import { isPlain } from "../../../data-layer/values.js";
import { hotjarUrl } from "../../../templates/vendors/hotjar.js";
import { pianoProperties } from "../../../templates/vendors/piano-properties.js";
import { SENTRY_URL } from "../../../templates/vendors/sentry.js";
import type { TemplateDefinition } from "../definition.js";
import { text, values } from "../values.js";
import { ecommerce, layers, scriptUrl } from "./keys.js";

/** Properties in which each placeholder has a value that suits every type. */
const withAnyValues = (properties: object): object =>
  JSON.parse(JSON.stringify(properties, (_, value) => (typeof value === "string" && value.includes("{{") ? 1 : value)));

export const ANALYTICS_TEMPLATES: TemplateDefinition[] = [
  {
    name: "piano",
    summary: "Sends an event straight to Piano Analytics' collection API, with no library.",
    details: "A key may start with a type: `s:`, `n:`, `f:`, `b:`, `d:`, `a:s:`, `a:n:` or `a:f:`.",
    keys: z.object({
      url: text.describe("The collection address, such as `https://abc.pa-cd.com/event`."),
      site: text.describe("The site's id."),
      event: z
        .union([z.literal(false), text])
        .optional()
        .describe(
          "`false` sends nothing yet. Default: the name of the occurrence, and `page.display` for a page view.",
        ),
      data: layers("Properties for this event, or with `event: false` for the next."),
      persistent: layers("Properties for this event and all later ones of the page load."),
      visitorId: text.optional().describe("Default: the id in the cookie `_pcid`, which is made if it is missing."),
      cookieDomain: text.optional().describe("That cookie's domain. Default: the widest that the browser accepts."),
    }),
    check({ params = {} }, report) {
      for (const key of ["data", "persistent"]) {
        const mend =
          "Use a-z, 0-9 and _, start with a letter and not with m_ or visit_, and give a value of the key's type.";
        const refuse = (problem: string): void => report("error", ["params", key], `${problem}. ${mend}`);
        for (const given of [params[key]].flat().filter(isPlain)) pianoProperties(withAnyValues(given), refuse);
      }
    },
    example: { url: "https://abc.pa-cd.com/event", site: "123456", data: { page: "{{page.title}}" } },
  },
  {
    name: "matomo",
    summary: "Sends a page view, an event, a goal or an order to Matomo.",
    keys: z.object({
      url: text.describe("The address of `matomo.php`."),
      site: text.describe("The site's id."),
      category: text.optional().describe("An event's category. Default: `event`."),
      action: text.optional().describe("An event's action. Default: the name of the occurrence."),
      name: text.optional().describe("An event's name, or a page view's title."),
      value: z.number().optional().describe("An event's value, or a goal's revenue."),
      goal: text.optional().describe("The id of a goal to convert."),
      ecommerce,
      commands: z.array(z.array(z.unknown())).optional().describe("Calls to make first, such as `[[setUserId, 7]]`."),
      scriptUrl: scriptUrl("matomo.js, beside url"),
    }),
    addresses: ({ url, scriptUrl: script = url }) => [url, script],
    example: { url: "https://stats.example.com/matomo.php", site: "1" },
  },
  {
    name: "hotjar",
    summary: "Loads Hotjar, and can name an event or the visitor.",
    keys: z.object({
      id: text.describe("The site's id."),
      event: text.optional().describe("An event to send."),
      userId: text.optional().describe("The visitor's id on your site."),
      attributes: values.optional().describe("The visitor's attributes."),
      url: scriptUrl("https://static.hotjar.com/c/hotjar-ID.js?sv=6"),
    }),
    addresses: ({ id, url = hotjarUrl(id) }) => [url],
    example: { id: "1234567" },
  },
  {
    name: "sentry",
    summary: "Loads Sentry, and hands it the errors that came before it.",
    keys: z.object({
      dsn: text.describe("The project's DSN."),
      options: values.optional().describe("More options for `Sentry.init`, such as `environment`."),
      url: scriptUrl(SENTRY_URL),
    }),
    addresses: ({ dsn, url = SENTRY_URL }) => [url, dsn],
    example: { dsn: "https://abc123@o1.ingest.sentry.io/42" },
  },
];
