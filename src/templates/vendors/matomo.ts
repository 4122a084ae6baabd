import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { at, type Context } from "../../engine/compile/context.js";
import { compileTree } from "../../engine/compile/values.js";
import { shared } from "../../engine/signals.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { amountOf, basketOf, chosenEcommerce } from "./ecommerce.js";
import { followConsent, globalsOf, isFirst, loadLibrary } from "./library.js";
import type definition from "./matomo.definition.js";
import { compileSetting, nameOf, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

const matomoScript = (url: string): string =>
  url
    .replace(/[?#].*/s, "")
    .replace(/^[^/]*\/\/[^/]*$/, "$&/")
    .replace(/[^/]*$/, "matomo.js");

/** Some calls take the address that the library is to send to. */
function compileCommands(commands: unknown, context: Context): unknown {
  if (!Array.isArray(commands)) return compileTree(context, commands);
  return commands.map((command, row) => {
    if (!Array.isArray(command) || !/^(setTrackerUrl|addTracker|setAPIUrl)$/.test(command[0])) {
      return compileTree(at(context, row), command);
    }
    return command.map((value, index) => (index === 1 ? compileSetting : compileTree)(at(context, row, index), value));
  });
}

export function runMatomo({ params, event, page }: HandlerContext<Params>, run: Run): Promise<void> {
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

export const matomoTemplate: TemplateOf<typeof definition> = {
  template: "matomo",
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["url", "site"],
  // The library is loaded from beside `url`.
  addresses: { url: { kind: "script" }, scriptUrl: { kind: "script" } },
  params: { commands: compileCommands },
  run: runMatomo,
};
