import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import type definition from "./google-tag.definition.js";
import { GOOGLE_ADDRESSES, GOOGLE_PARAMS, sendToGoogle } from "./gtag.js";
import { merged, mergedIfAny, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

/** Settings that are on or off. Spreadsheets and lookup tables give them as text, and "false" would be on. */
const SWITCH = /^(send_page_view|debug_mode|cookie_update|update|ignore_referrer|conversion_linker|allow_\w+)$/;

export function runGoogleTag({ params }: HandlerContext<Params>, run: Run): Promise<void> {
  const id = needed(params.id, "id");
  const config = merged(params.config, {
    user_properties: mergedIfAny(merged(params.config).user_properties, params.userProperties),
  });
  for (const [name, value] of Object.entries(config)) {
    if (SWITCH.test(name) && (value === "true" || value === "false")) config[name] = value === "true";
  }
  return sendToGoogle(run, params, id, "config", id, config);
}

export const googleTagTemplate: TemplateOf<typeof definition> = {
  template: "googleTag",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["id"],
  addresses: GOOGLE_ADDRESSES,
  params: GOOGLE_PARAMS,
  needs: needsConsentMode,
  run: runGoogleTag,
};
