import { BASKET_FIELDS } from "../vendors/ecommerce.js";
import type definition from "./meta-capi.definition.js";
import { ecommerceFields, type RelayTemplateOf, sentByRelay } from "./template.js";

export const META_API_URL = "https://graph.facebook.com";

export const metaCapiTemplate: RelayTemplateOf<typeof definition> = {
  template: "metaCapi",
  runOn: ["relay"],
  consent: ["ad_storage"],
  required: ["pixelId", "accessToken"],
  addresses: { url: { kind: "endpoint", default: META_API_URL } },
  reads: ({ ecommerce }) => [
    "cookie:_fbp",
    "cookie:_fbc",
    ...ecommerceFields(ecommerce, [...BASKET_FIELDS, ...BASKET_FIELDS.map((field) => `ecommerce.${field}`)]),
  ],
  run: sentByRelay,
};
