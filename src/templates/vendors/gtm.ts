import { pushOwn } from "../../data-layer/array.js";
import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode } from "./consent-mode.js";
import { followTags } from "./following.js";
import { openGtag } from "./gtag-layer.js";
import type definition from "./gtm.definition.js";
import { globalsOf, isFirst, loadLibrary, stopLoading, withQuery } from "./library.js";
import { compileOwnValue, merged, needed } from "./params.js";

const GTM_URL = "https://www.googletagmanager.com/gtm.js";

type Params = ParamsOf<typeof definition>;

export function runGtm({ params }: HandlerContext<Params>, run: Run): Promise<void> {
  const { url = GTM_URL, layer = "dataLayer", auth, preview } = params;
  const id = needed(params.id, "id");
  openGtag(run, layer);
  followTags(run, id, (standing) => standing === "withdrawn" && stopLoading(run, id));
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

export const gtmTemplate: TemplateOf<typeof definition> = {
  template: "gtm",
  tcfVendor: GOOGLE_VENDOR,
  uses: ["scripts"],
  required: ["id"],
  addresses: { url: { kind: "script", default: GTM_URL } },
  params: {
    id: compileOwnValue,
    auth: compileOwnValue,
    preview: compileOwnValue,
    layer: compileOwnValue,
  },
  needs: needsConsentMode,
  run: runGtm,
};
