import type { Use } from "../../engine/compile/context.js";
import { isHole } from "../../engine/compile/parts.js";
import { partsOf } from "../../engine/compile/values.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import { toText } from "../../engine/text.js";
import { GA4_FIELDS } from "../vendors/ecommerce.js";
import type definition from "./ga4-server.definition.js";
import { ecommerceFields, type RelayTemplateOf, sentByRelay } from "./template.js";

export const GA4_API_URL = "https://www.google-analytics.com/mp/collect";

/** The cookie in which Google's own script keeps a data stream's session. */
export const ga4SessionCookie = (id: unknown): string => `_ga_${String(id).replace(/^G-/, "")}`;

export const ga4ServerTemplate: RelayTemplateOf<typeof definition> = {
  template: "ga4Server",
  tcfVendor: GOOGLE_VENDOR,
  runOn: ["relay"],
  consent: ["analytics_storage"],
  passesOn: ["ad_user_data", "ad_personalization"],
  required: ["id", "apiSecret"],
  addresses: { url: { kind: "endpoint", default: GA4_API_URL } },
  reads({ id, ecommerce }, context) {
    const parts = partsOf(context, id).map((part) => (isHole(part) ? undefined : toText(part.known)));
    const session: Use[] = parts.includes(undefined) ? [] : [`cookie:${ga4SessionCookie(parts.join(""))}`];
    const page: Use[] = ["referrer", "forward:page.title", "forward:page.previous"];
    return ["cookie:_ga", ...session, ...page, ...ecommerceFields(ecommerce, ["ecommerce", ...GA4_FIELDS])];
  },
  run: sentByRelay,
};
