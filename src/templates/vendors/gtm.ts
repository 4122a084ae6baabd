import { pushOwn } from "../../data-layer/array.js";
import type { TemplateType } from "../../engine/compile/context.js";
import { compileOwnUrl } from "../../engine/compile/values.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { type GoogleParams, openGtag } from "./gtag.js";
import { globalsOf, isFirst, loadLibrary, withQuery } from "./library.js";
import { compileOwnValue, merged, needed } from "./params.js";

export const GTM_URL = "https://www.googletagmanager.com/gtm.js";

export interface GtmParams extends GoogleParams {
  /** An environment's `gtm_auth` and `gtm_preview`. */
  auth?: string;
  preview?: string;
}

export function runGtm({ params }: HandlerContext<GtmParams>, run: Run): Promise<void> {
  const { url = GTM_URL, layer = "dataLayer", auth, preview } = params;
  const id = needed(params.id, "id");
  openGtag(run, layer);
  // Each container on an array plays it from the start, so one such event serves them all.
  if (isFirst(run, `gtm ${layer}`)) {
    const hasStarted = globalsOf<Record<string, { event?: string }[]>>(run)[layer]?.some(
      (push) => push?.event === "gtm.js",
    );
    if (!hasStarted) pushOwn(globalsOf(run), run.engine.core, layer, { "gtm.start": Date.now(), event: "gtm.js" });
  }
  const query = merged(
    { id },
    layer !== "dataLayer" && { l: layer },
    auth && { gtm_auth: auth, gtm_preview: preview, gtm_cookies_win: "x" },
  );
  return loadLibrary(run, id, withQuery(url, query));
}

export const gtmTemplate: TemplateType = {
  template: "gtm",
  uses: ["scripts"],
  required: ["id"],
  params: {
    url: compileOwnUrl,
    id: compileOwnValue,
    auth: compileOwnValue,
    preview: compileOwnValue,
    layer: compileOwnValue,
  },
  needs: needsConsentMode,
  run: runGtm,
};
