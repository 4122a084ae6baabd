import { isPlain } from "../../data-layer/values.js";
import { at, type Context, fail, type TemplateType, type Use } from "../../engine/compile/context.js";
import { compileOwnUrl, compileTree, isHole, partsOf } from "../../engine/compile/values.js";
import { toText } from "../../engine/text.js";

/** A template whose firings the relay queues and sends. What each vendor is sent is in the relay itself. */
export interface RelayTemplate extends TemplateType {
  /** What it reads of an event beyond its params, and so what the container must forward. */
  reads(params: Record<string, unknown>, context: Context): Use[];
}

type Compile = NonNullable<TemplateType["params"]>[string];

export const META_API_URL = "https://graph.facebook.com";
export const GA4_API_URL = "https://www.google-analytics.com/mp/collect";
export const PIANO_COOKIE = "_pcid";

/** The cookie in which Google's own script keeps a data stream's session. */
export const ga4SessionCookie = (id: unknown): string => `_ga_${String(id).replace(/^G-/, "")}`;

export function sentByRelay(): never {
  throw Error("This template runs on the relay");
}

const address: Compile = (value, context) =>
  typeof value === "string"
    ? compileOwnUrl(value, context)
    : fail(context, `"url" is not an address. Write it as text.`);

const headers: Compile = (value, context) => {
  if (!isPlain(value)) fail(context, `write "headers" as names with their values, such as { X-Shop: nl }.`);
  const taken = Object.keys(value).find((name) => /^(host|content-length|transfer-encoding|connection)$/i.test(name));
  if (taken) fail(at(context, taken), `the relay sets the header "${taken}" itself. Take it out.`);
  return compileTree(context, value);
};

const relayTemplate = (definition: Omit<RelayTemplate, "run">): RelayTemplate => ({
  ...definition,
  params: { url: address, ...definition.params },
  run: sentByRelay,
  needs(context) {
    // Before a build, `check` has said so already.
    if (context.runOn === "relay" || context.importModule) return;
    fail(at(context, "template"), `the template "${definition.template}" runs on the relay only. Add "runOn: relay".`);
  },
});

const BASKET_FIELDS = ["value", "currency", "items", "transaction_id", "search_term"];

/** GA4's own fields of its recommended events. Other fields of a push are sent only if `params` names them. */
export const GA4_FIELDS = [
  ...BASKET_FIELDS,
  ...["affiliation", "coupon", "shipping", "tax", "payment_type", "shipping_tier", "item_list_id", "item_list_name"],
  ...["promotion_id", "promotion_name", "creative_name", "creative_slot", "method", "content_type", "content_id"],
];

const ecommerceFields = (ecommerce: unknown, paths: string[]): Use[] =>
  ecommerce === false || isPlain(ecommerce) ? [] : paths.map((path): Use => `eventData:${path}`);

export const webhookTemplate = /* @__PURE__ */ relayTemplate({
  template: "webhook",
  required: ["url"],
  params: { headers },
  reads: ({ body }) => (body === undefined ? ["eventData:"] : []),
});

export const metaCapiTemplate = /* @__PURE__ */ relayTemplate({
  template: "metaCapi",
  consent: ["ad_storage"],
  required: ["pixelId", "accessToken"],
  reads: ({ ecommerce }) => [
    "cookie:_fbp",
    "cookie:_fbc",
    ...ecommerceFields(ecommerce, [...BASKET_FIELDS, ...BASKET_FIELDS.map((field) => `ecommerce.${field}`)]),
  ],
});

export const ga4ServerTemplate = /* @__PURE__ */ relayTemplate({
  template: "ga4Server",
  consent: ["analytics_storage"],
  required: ["id", "apiSecret"],
  reads({ id, ecommerce }, context) {
    const parts = partsOf(context, id).map((part) => (isHole(part) ? undefined : toText(part.known)));
    const session: Use[] = parts.includes(undefined) ? [] : [`cookie:${ga4SessionCookie(parts.join(""))}`];
    const page: Use[] = ["referrer", "forward:page.title"];
    return ["cookie:_ga", ...session, ...page, ...ecommerceFields(ecommerce, ["ecommerce", ...GA4_FIELDS])];
  },
});

export const pianoServerTemplate = /* @__PURE__ */ relayTemplate({
  template: "pianoServer",
  consent: ["analytics_storage"],
  required: ["url", "site"],
  reads: () => [`cookie:${PIANO_COOKIE}`, "referrer"],
});
