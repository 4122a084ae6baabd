import type { TemplateType } from "../../engine/compile/context.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import { GOOGLE_PARAMS, type GoogleParams, sendToGoogle } from "./gtag.js";
import { merged, mergedIfAny, nameOf, needed } from "./params.js";

export interface GoogleAdsParams extends GoogleParams {
  label?: unknown;
  event?: unknown;
  ecommerce?: unknown;
  data?: unknown;
  userData?: unknown;
}

/** Google Ads shows the id with and without its prefix. */
const adsId = ({ id }: GoogleAdsParams): string => needed(id, "id").replace(/^(AW-)?/i, "AW-");

export function runAdsConversion({ params, event }: HandlerContext<GoogleAdsParams>, run: Run): Promise<void> {
  const id = adsId(params);
  const { value, currency, orderId } = basketOf(chosenEcommerce(params.ecommerce, event));
  const data = merged({ value, currency, transaction_id: orderId }, params.data, {
    user_data: mergedIfAny(params.userData),
    send_to: `${id}/${needed(params.label, "label")}`,
  });
  return sendToGoogle(run, params, id, "event", "conversion", data);
}

export function runAdsRemarketing({ params, event }: HandlerContext<GoogleAdsParams>, run: Run): Promise<void> {
  const id = adsId(params);
  const { value, items } = basketOf(chosenEcommerce(params.ecommerce, event));
  const products = items?.map((item) => ({ id: item.id, google_business_vertical: "retail" }));
  const data = merged({ value, items: products }, params.data, {
    send_to: params.label ? `${id}/${params.label}` : id,
  });
  return sendToGoogle(run, params, id, "event", params.event ?? nameOf(event) ?? "page_view", data);
}

export const adsConversionTemplate: TemplateType = {
  template: "googleAdsConversion",
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["id", "label"],
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runAdsConversion,
};

export const adsRemarketingTemplate: TemplateType = {
  template: "googleAdsRemarketing",
  consent: ["ad_storage", "ad_personalization"],
  uses: ["scripts"],
  required: ["id"],
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runAdsRemarketing,
};
