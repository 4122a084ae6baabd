import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { queryOf } from "../../variables/page.js";
import { needsConsentMode, signalOf } from "./consent-mode.js";
import type definition from "./conversion-linker.definition.js";
import { openGtag } from "./gtag-layer.js";
import { compileOwnValue, merged } from "./params.js";
import { setSiteCookie } from "./site-cookie.js";

type Params = ParamsOf<typeof definition>;

const DAYS = 90;

/** The click ids in an address, by the ending of the cookie in which Google's tags look for each. */
function clickIds(query: URLSearchParams): Record<string, unknown> {
  const gclid = query.get("gclid");
  const source = query.get("gclsrc") ?? "aw";
  const isFor = (product: string): string | null => (source.split(".").includes(product) ? gclid : null);
  return merged({
    aw: isFor("aw"),
    dc: query.get("dclid") ?? isFor("ds"),
    gb: query.get("wbraid"),
    ag: query.get("gbraid"),
    gs: query.get("gad_source"),
  });
}

export function runConversionLinker({ params, page }: HandlerContext<Params>, run: Run): void {
  const { engine } = run;
  const { prefix = "_gcl", linker, urlPassthrough, layer } = params;
  if (linker) openGtag(run, layer)("set", "linker", merged(linker));
  if (urlPassthrough) openGtag(run, layer)("set", "url_passthrough", true);

  const ids = Object.entries(clickIds(queryOf(page.url, engine.plan.hashRouting))).filter(([, id]) =>
    /^[\w-]+$/.test(`${id}`),
  );
  const store = (): void => {
    if (signalOf(run, "ad_storage") === "denied") return;
    stop?.();
    for (const [ending, id] of ids) {
      const seconds = Math.round(Date.now() / 1000);
      const value = ending === "ag" || ending === "gs" ? `2.1.k${id}$i${seconds}` : `GCL.${seconds}.${id}`;
      setSiteCookie(engine, `${prefix}_${ending}`, value, DAYS, params);
    }
  };
  // Like Google's own, it keeps the id until storage is granted, even where the tag itself needs no consent.
  const stop = ids.length ? engine.on("consent", () => engine.core.guard(store, run.tag.id)) : undefined;
  store();
}

export const conversionLinkerTemplate: TemplateOf<typeof definition> = {
  template: "conversionLinker",
  tcfVendor: GOOGLE_VENDOR,
  consent: ["ad_storage"],
  uses: ["cookies", "scripts"],
  params: { layer: compileOwnValue },
  needs: needsConsentMode,
  run: runConversionLinker,
};
