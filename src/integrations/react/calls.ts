import type { LiveDataLayer } from "../../data-layer/types.js";
import type { Entry } from "../../ssr/journal.js";

/** Before the container arrives, `_ddm` has no `core`, and its only methods are `trigger`, `listen` and `consent`. */
type Page = { _ddm?: LiveDataLayer & { e: unknown[] } };

/** Makes a call on the page's data layer, or queues it for the container. */
export function callInPage([method, ...args]: Entry): void {
  const dataLayer = (window as Page)._ddm;
  if (!dataLayer) {
    console.warn(`Tagwright: ${method}("${args[0]}") is lost, since the page has no snippet. Render it at the root.`);
    return;
  }
  const call = (): unknown => Reflect.apply(dataLayer[method], dataLayer, args);
  if (method in dataLayer) call();
  else dataLayer.e.push(call);
}
