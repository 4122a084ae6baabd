import { copy } from "../../data-layer/values.js";
import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { chosenEcommerce } from "./ecommerce.js";
import type definition from "./ga4-event.definition.js";
import { GOOGLE_ADDRESSES, GOOGLE_PARAMS, sendToGoogle } from "./gtag.js";
import { merged, mergedIfAny, nameOf, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

const ECOMMERCE_FIELD =
  /^(items|value|currency|transaction_id|tax|shipping(_tier)?|coupon|affiliation|payment_type|(item_list|promotion)_(id|name)|creative_(name|slot))$/;

export function runGa4Event({ params, event }: HandlerContext<Params>, run: Run): Promise<void> {
  const id = needed(params.id, "id");
  const name = "event" in params ? needed(params.event, "event") : (nameOf(event) ?? "page_view");
  const ecommerce = chosenEcommerce(params.ecommerce, event);
  // The top of an event holds whatever the site put there, and that is not all meant for Google.
  const fields = Object.entries(ecommerce).filter(([key]) => ecommerce !== event?.data || ECOMMERCE_FIELD.test(key));
  const data = merged(copy(Object.fromEntries(fields)), params.data, {
    user_properties: mergedIfAny(merged(params.data).user_properties, params.userProperties),
    user_data: mergedIfAny(params.userData),
    send_to: id,
  });
  return sendToGoogle(run, params, id, "event", name, data);
}

export const ga4EventTemplate: TemplateOf<typeof definition> = {
  template: "ga4Event",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["id"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runGa4Event,
};
