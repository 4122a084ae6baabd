import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import type definition from "./google-ads-remarketing.definition.js";
import { adsId, GOOGLE_ADDRESSES, GOOGLE_PARAMS, sendToGoogle } from "./gtag.js";
import { merged, nameOf } from "./params.js";

type Params = ParamsOf<typeof definition>;

export function runAdsRemarketing({ params, event }: HandlerContext<Params>, run: Run): Promise<void> {
  const id = adsId(params);
  const { value, items } = basketOf(chosenEcommerce(params.ecommerce, event));
  const products = items?.map((item) => ({ id: item.id, google_business_vertical: "retail" }));
  const data = merged({ value, items: products }, params.data, {
    send_to: params.label ? `${id}/${params.label}` : id,
  });
  return sendToGoogle(run, params, id, "event", params.event ?? nameOf(event) ?? "page_view", data);
}

export const adsRemarketingTemplate: TemplateOf<typeof definition> = {
  template: "googleAdsRemarketing",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["ad_storage", "ad_personalization"],
  uses: ["scripts"],
  required: ["id"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runAdsRemarketing,
};
