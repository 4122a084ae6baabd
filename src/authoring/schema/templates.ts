import { z } from "zod";
import type { TemplateDefinition } from "./definition.js";
import { duration, text, values } from "./values.js";

const url = text.describe("The address. Placeholders in it are encoded for their place.");
const texts = z.record(z.string(), z.string());

export const BASIC_TEMPLATES: TemplateDefinition[] = [
  {
    name: "pixel",
    summary: "Requests an address, in a way that outlives the page.",
    keys: z.object({
      url,
      image: z
        .boolean()
        .optional()
        .describe(
          "Requests it as an image, for a site whose security policy allows the host under `img-src` only. Browsers may skip a repeated image, or cancel it when the visitor leaves.",
        ),
    }),
    example: { url: "https://t.example.com/p?page={{page.path}}" },
  },
  {
    name: "script",
    summary: "Loads a script, once for each address.",
    keys: z.object({
      url: text.describe("The script's address. A visitor's value cannot choose its host."),
      timeout: duration.optional().describe("How long to wait for it before reporting a failure."),
      attributes: z
        .record(z.string(), z.union([z.string(), z.boolean()]))
        .optional()
        .describe("More attributes for the element, such as `data-site` or `integrity`."),
    }),
    example: { url: "https://cdn.example.com/chat.js" },
  },
  {
    name: "request",
    summary: "Sends JSON in a way that outlives the page.",
    runOn: ["browser", "server", "relay"],
    keys: z.object({
      url,
      body: z.unknown().optional().describe("What to send, as keys and values or as JSON text."),
      method: text.optional().describe("Default: `POST`."),
      headers: texts.optional().describe("Request headers. With them, the receiver must allow CORS."),
    }),
    example: { url: "https://t.example.com/events", body: { event: "{{event.name}}", path: "{{page.path}}" } },
  },
  {
    name: "html",
    summary: "Puts HTML in the page, and runs its scripts in source order.",
    keys: z.object({
      html: text.describe("The markup. Each placeholder is encoded for the place where it stands."),
      into: text.optional().describe("`head`, `body` (the default) or a CSS selector."),
      replace: z.boolean().optional().describe("Takes out what the tag's last firing put in."),
    }),
    example: { html: '<p class="welcome">Welcome back, {{data.user.name}}</p>', into: "#header" },
  },
  {
    name: "style",
    summary: "Adds CSS for as long as the tag's URL rules match.",
    keys: z.object({ css: text.describe("The style sheet.") }),
    example: { css: ".promo { display: none }" },
  },
  {
    name: "jsonLd",
    summary: "Adds structured data for search engines, for as long as the tag's URL rules match.",
    keys: z.object({
      data: z.union([values, z.array(values), text]).describe("The data, as keys and values or as JSON text."),
    }),
    example: { data: { "@context": "https://schema.org", "@type": "Product", name: "{{data.product.name}}" } },
  },
  {
    name: "cookie",
    summary: "Sets or deletes a cookie.",
    runOn: ["browser", "server"],
    keys: z.object({
      name: text.describe("The cookie's name."),
      value: z.unknown().optional().describe("Its value. A missing value leaves the cookie as it is."),
      lifetime: duration.optional().describe("How long it lasts; 0 deletes it. Default: until the browser closes."),
      domain: text.optional().describe("Default: this host only."),
      path: text.optional().describe("Default: `/`."),
      sameSite: z.enum(["lax", "strict", "none"]).optional().describe("Default: `lax`."),
      secure: z.boolean().optional().describe("Sends it over HTTPS only. Default: only with `sameSite: none`."),
    }),
    example: { name: "campaign", value: "{{query.utm_campaign}}", lifetime: "30d" },
  },
  {
    name: "push",
    summary: "Raises an event for other tags.",
    runOn: ["browser", "server"],
    keys: z.object({
      event: text.describe("The event's name."),
      data: values.optional().describe("Its fields, for `{{event.data.NAME}}`."),
      fromElement: z.boolean().optional().describe("Adds the `data-` attributes of the occurrence's element."),
    }),
    example: { event: "engaged", data: { path: "{{page.path}}" } },
  },
  {
    name: "set",
    summary: "Writes values to the data layer's state.",
    runOn: ["browser", "server"],
    keys: z.object({
      values: values.describe("Each state path with its value. A missing value leaves its path as it is."),
      persist: duration.optional().describe("For how long later pages start with these values."),
    }),
    example: { values: { "visit.source": "{{query.utm_source}}" }, persist: "30m" },
  },
];
