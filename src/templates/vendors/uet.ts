import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { needsConsentMode, signalOf } from "./consent-mode.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import { globalsOf, isFirst, loadLibrary } from "./library.js";
import { compileOwnValue, merged, nameOf, needed } from "./params.js";
import type definition from "./uet.definition.js";

const UET_URL = "https://bat.bing.com/bat.js";

type Params = ParamsOf<typeof definition>;

interface Queue {
  push(...command: unknown[]): unknown;
}

export function runUet({ params, event, page }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const { engine } = run;
  const { url = UET_URL, queue = "uetq" } = params;
  const globals = globalsOf<Record<string, Queue> & { UET: new (options: object) => Queue }>(run);
  const push = (...command: unknown[]): unknown => globals[queue]?.push(...command);
  const id = "id" in params ? needed(params.id, "id") : undefined;
  const name = "event" in params ? params.event : nameOf(event);
  globals[queue] ??= [];

  if (isFirst(run, `uet ${queue}`)) {
    let told: string | undefined;
    const tell = (action: string): void => {
      const signal = signalOf(run, "ad_storage");
      if (signal !== told) push("consent", action, { ad_storage: signal });
      told = signal;
    };
    tell("default");
    engine.on("consent", () => engine.core.guard(() => tell("update"), run.tag.id));
  }
  // The library sends the first page view as it starts.
  if (name === undefined || name === "page_view") {
    if (!isFirst(run, `uet page ${queue}`)) push("event", "page_view", merged({ page_path: page.path }, params.data));
  } else {
    const { value, currency, orderId, items } = basketOf(chosenEcommerce(params.ecommerce, event));
    const ecommerce = {
      revenue_value: value,
      currency,
      transaction_id: orderId,
      ecomm_prodid: items?.map((item) => item.id),
    };
    push("event", name, merged(ecommerce, params.data));
  }
  if (!id) return;
  return loadLibrary(run, `uet ${queue}`, url, () => {
    if (!Array.isArray(globals[queue])) return;
    globals[queue] = new globals.UET(merged(params.options, { ti: id, q: globals[queue] }));
    push("pageLoad");
  });
}

export const uetTemplate: TemplateOf<typeof definition> = {
  template: "microsoftUet",
  consent: ["ad_storage"],
  uses: ["scripts"],
  addresses: { url: { kind: "script", default: UET_URL } },
  params: { queue: compileOwnValue },
  needs: needsConsentMode,
  run: runUet,
};
