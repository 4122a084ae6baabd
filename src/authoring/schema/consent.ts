import { z } from "zod";
import type { Definition } from "./definition.js";
import { text } from "./values.js";

export const CONSENT_SOURCES: Definition[] = [
  {
    name: "api",
    summary: "The site calls `_ddm.consent({ purpose: true })`.",
    details: "These calls are always heard. Naming the source tells `check` that the site makes them.",
    keys: z.object({}),
    example: {},
  },
  {
    name: "gtag",
    summary: 'The site or its consent platform calls `gtag("consent", "update", …)`.',
    details: "These commands are always heard. Naming the source tells `check` that the site sends them.",
    keys: z.object({}),
    example: {},
  },
  {
    name: "tcf",
    summary: "A consent platform that follows the IAB's Transparency and Consent Framework.",
    keys: z.object({
      purposes: z
        .record(z.string(), z.array(z.int().min(1)))
        .optional()
        .describe("For each purpose, the TCF purposes that it needs. It adds to the built-in mapping."),
    }),
    example: { purposes: { analytics_storage: [1, 8] } },
  },
  {
    name: "cookieconsent",
    summary: "The CookieConsent library (`vanilla-cookieconsent`).",
    keys: z.object({
      name: text.optional().describe("The library's cookie. Default: `cc_cookie`."),
      revision: z
        .number()
        .optional()
        .describe("The banner's current `revision`. A stored choice of any other counts as undecided."),
      purposes: z.record(z.string(), text).optional().describe("For each purpose, the category that grants it."),
    }),
    example: { purposes: { ad_storage: "marketing" } },
  },
  {
    name: "cookie",
    summary: "Any cookie that holds the visitor's choice.",
    keys: z.object({
      name: text.describe("The cookie's name."),
      purposes: z
        .record(z.string(), text)
        .optional()
        .describe("For each purpose, a regular expression that grants it. Default: the cookie lists the purposes."),
    }),
    example: { name: "consent", purposes: { analytics_storage: "statistics:true" } },
  },
  {
    name: "gpc",
    summary: "Global Privacy Control denies the advertising purposes, over all else. It grants nothing.",
    keys: z.object({}),
    example: {},
  },
];
