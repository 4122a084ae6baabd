import { z } from "zod";
import { duration, text } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "cookie",
  summary: "Sets or deletes a cookie.",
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
});
