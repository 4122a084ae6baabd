import type { TemplateType } from "../../engine/compile/context.js";
import { compileOwnUrl } from "../../engine/compile/values.js";
import { shared } from "../../engine/signals.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { amountOf, basketOf, chosenEcommerce } from "./ecommerce.js";
import { followConsent, globalsOf, isFirst, loadLibrary } from "./library.js";
import { nameOf, needed } from "./params.js";

export interface MatomoParams {
  /** The address of `matomo.php`. */
  url: string;
  scriptUrl?: string;
  site: unknown;
  category?: unknown;
  action?: unknown;
  name?: unknown;
  value?: unknown;
  goal?: unknown;
  ecommerce?: unknown;
  /** Calls to make first, such as `[setUserId, 7]`. */
  commands?: unknown[][];
}

export const matomoScript = (url: string): string => url.replace(/[^/?]*(\?.*)?$/s, "matomo.js");

export function runMatomo({ params, event, page }: HandlerContext<MatomoParams>, run: Run): Promise<void> {
  const { url, scriptUrl = matomoScript(url), action = nameOf(event), goal } = params;
  const site = needed(params.site, "site");
  const globals = globalsOf<{ _paq?: unknown[][]; document: Document }>(run);
  const push = (...command: unknown[]): unknown => globals._paq?.push(command);
  const { orderId, value, items = [] } = basketOf(chosenEcommerce(params.ecommerce, event));
  const last = shared(run.engine.core, "matomo", (): { site?: string; url?: string } => ({}));
  globals._paq ??= [];

  if (last.site !== site + url) {
    push("setTrackerUrl", url);
    push("setSiteId", site);
    last.site = site + url;
  }
  if (isFirst(run, "matomo") && run.consent) {
    push("requireConsent");
    push("setConsentGiven");
  }
  followConsent(run, "matomo", (granted) => push(granted ? "setConsentGiven" : "forgetConsentGiven"));
  // The library reads the address only as it starts.
  if (last.url !== page.url) {
    if (last.url) push("setReferrerUrl", last.url);
    push("setCustomUrl", page.url);
    last.url = page.url;
  }
  for (const command of params.commands ?? []) push(...command);

  if (goal !== undefined) push("trackGoal", goal, amountOf(params.value));
  else if (orderId && !params.action && action === "purchase") {
    for (const item of items) push("addEcommerceItem", item.id, item.name, undefined, item.price, item.quantity);
    push("trackEcommerceOrder", orderId, value);
  } else if (action !== undefined)
    push("trackEvent", params.category ?? "event", action, params.name, amountOf(params.value));
  else {
    push("trackPageView", params.name ?? globals.document.title);
    push("enableLinkTracking");
  }
  return loadLibrary(run, "matomo", scriptUrl);
}

export const matomoTemplate: TemplateType = {
  template: "matomo",
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["url", "site"],
  params: { url: compileOwnUrl, scriptUrl: compileOwnUrl },
  run: runMatomo,
};
