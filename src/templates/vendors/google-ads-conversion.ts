import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { withReportedAmounts } from "./amounts.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import type definition from "./google-ads-conversion.definition.js";
import { adsId, GOOGLE_ADDRESSES, GOOGLE_PARAMS, needsGoogle, sendToGoogle } from "./gtag.js";
import { type GoogleEvent, sendLikeGtm } from "./gtag-like-gtm.js";
import { merged, mergedIfAny, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

function conversionOf({ params, event }: HandlerContext<Params>): GoogleEvent {
  const id = adsId(params);
  const { value, currency, orderId } = basketOf(chosenEcommerce(params.ecommerce, event));
  const data = merged({ value, currency, transaction_id: orderId }, params.data, {
    user_data: mergedIfAny(params.userData),
    send_to: `${id}/${needed(params.label, "label")}`,
  });
  return { id, name: "conversion", data };
}

export function runAdsConversion(context: HandlerContext<Params>, run: Run): Promise<void> {
  const { id, name, data } = conversionOf(context);
  return sendToGoogle(run, context, id, name, withReportedAmounts(run, context.event, data));
}

export function runAdsConversionLikeGtm(context: HandlerContext<Params>, run: Run): Promise<void> {
  const { id, name, data } = conversionOf(context);
  // gtag.js sends a conversion's products only if it is called a purchase.
  const hasCart = data.items || data.aw_merchant_id;
  return sendLikeGtm(run, context, {
    id,
    name: hasCart ? "purchase" : name,
    data: { ...data, value: data.value || 0 },
  });
}

export const adsConversionTemplate: TemplateOf<typeof definition> = {
  template: "googleAdsConversion",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["id", "label"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsGoogle,
  run: runAdsConversion,
  runLikeGtm: runAdsConversionLikeGtm,
};
