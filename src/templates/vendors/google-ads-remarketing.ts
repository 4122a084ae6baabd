import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { withReportedAmounts } from "./amounts.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import type definition from "./google-ads-remarketing.definition.js";
import { adsId, GOOGLE_ADDRESSES, GOOGLE_PARAMS, needsGoogle, sendToGoogle } from "./gtag.js";
import { merged, nameOf } from "./params.js";

type Params = ParamsOf<typeof definition>;

export function runAdsRemarketing(context: HandlerContext<Params>, run: Run): Promise<void> {
  const { params, event } = context;
  const id = adsId(params);
  const { value, items } = basketOf(chosenEcommerce(params.ecommerce, event));
  const products = items?.map((item) => ({ id: item.id, google_business_vertical: "retail" }));
  const data = merged({ value, items: products }, params.data, {
    send_to: params.label ? `${id}/${params.label}` : id,
  });
  return sendToGoogle(
    run,
    context,
    id,
    params.event ?? nameOf(event) ?? "page_view",
    withReportedAmounts(run, event, data),
  );
}

export const adsRemarketingTemplate: TemplateOf<typeof definition> = {
  template: "googleAdsRemarketing",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["ad_storage", "ad_personalization"],
  uses: ["scripts"],
  required: ["id"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsGoogle,
  run: runAdsRemarketing,
};
