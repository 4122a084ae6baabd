import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import type definition from "./floodlight.definition.js";
import { GOOGLE_ADDRESSES, GOOGLE_PARAMS, sendToGoogle } from "./gtag.js";
import { merged, mergedIfAny, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

export function runFloodlight({ params, event }: HandlerContext<Params>, run: Run): Promise<void> {
  const { counting = "standard" } = params;
  const id = needed(params.id, "id").replace(/^(DC-)?/i, "DC-");
  const isSale = counting === "transactions" || counting === "items_sold";
  const { value, orderId, items } = basketOf(chosenEcommerce(isSale && params.ecommerce, event));
  const quantity = counting === "items_sold" ? items?.reduce((sum, item) => sum + item.quantity, 0) : undefined;
  const data = merged({ allow_custom_scripts: true, value, transaction_id: orderId, quantity }, params.data, {
    user_data: mergedIfAny(params.userData),
    send_to: `${id}/${needed(params.group, "group")}/${needed(params.activity, "activity")}+${counting}`,
  });
  return sendToGoogle(run, params, id, "event", isSale ? "purchase" : "conversion", data);
}

export const floodlightTemplate: TemplateOf<typeof definition> = {
  template: "floodlight",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["id", "group", "activity"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runFloodlight,
};
