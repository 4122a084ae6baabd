import { type Branch, copy, isPlain, read } from "../../data-layer/values.js";
import type { CompileParam } from "../../engine/compile/context.js";
import { use } from "../../engine/compile/context.js";
import { likeGtm } from "../../engine/compile/gtm.js";
import { compileTree } from "../../engine/compile/values.js";
import { lastPushed } from "../../engine/gtm/model.js";
import type { Getter } from "../../engine/types.js";

/** "Send Ecommerce data", as Google Tag Manager's GA4 event does it. */

const ECOMMERCE_EVENT =
  /^(add_(payment|shipping)_info|add_to_(cart|wishlist)|remove_from_cart|view_(cart|item|item_list|promotion)|select_(item|promotion)|begin_checkout|checkout_option|purchase|refund)$/;

/** The actions of Universal Analytics, each with the one event that reads it. */
const ACTIONS: Record<string, string> = {
  impressions: "view_item_list",
  promoView: "view_promotion",
  promoClick: "select_promotion",
  click: "select_item",
  detail: "view_item",
  add: "add_to_cart",
  remove: "remove_from_cart",
  checkout: "begin_checkout",
  checkout_option: "checkout_option",
  purchase: "purchase",
  refund: "refund",
};
const ACTION_FIELDS = { id: "transaction_id", revenue: "value", list: "item_list_name" };
const PROMOTION_FIELDS = { id: "promotion_id", name: "promotion_name" };

const renamed = (values: unknown, names: Record<string, string>): [string, unknown][] =>
  Object.entries(values ?? {}).map(([key, value]) => [(Object.hasOwn(names, key) && names[key]) || key, value]);

/** GA4's fields for one such action. */
function fieldsOfAction(key: string, action: unknown): [string, unknown][] {
  const isPromotion = key.startsWith("promo");
  const list = key === "impressions" ? action : read(action, [isPromotion ? "promotions" : "products"]);
  const items = Array.isArray(list)
    ? list.map((item) => Object.fromEntries(renamed(item, isPromotion ? PROMOTION_FIELDS : {})))
    : undefined;
  return [["items", items], ...renamed(read(action, ["actionField"]), ACTION_FIELDS)];
}

/** The params that an event of this name gets from an ecommerce object in the shape of GA4 or of Universal Analytics. */
export function ecommerceLikeGtm(given: unknown, event: string): Branch {
  const source = isPlain(given) && given.ecommerce && !given.items ? given.ecommerce : given;
  const fields = new Map<string, unknown>();
  const offer = ([key, value]: [string, unknown]): unknown => fields.set(key, fields.get(key) || value);
  for (const [key, value] of Object.entries(isPlain(source) && ECOMMERCE_EVENT.test(event) ? source : {})) {
    const isAction = Object.hasOwn(ACTIONS, key);
    if (key === "currencyCode") offer(["currency", value]);
    else if (isAction && ACTIONS[key] === event) fieldsOfAction(key, value).forEach(offer);
    // Of the actions that are for other events, Google passes these three on as they are.
    else if (!isAction || /^(impressions|promo)/.test(key)) fields.set(key, value);
  }
  return Object.fromEntries(fields);
}

/** The params of the gtag event that is being handled, or else the last `ecommerce` that was pushed, unmerged. */
export const latestEcommerce: Getter = ({ engine: { core } }) =>
  copy(core.state.eventModel || lastPushed(core).get("ecommerce"));

/** `true` stands for the data layer's, which is read as the tag's triggers resolve. */
export const compileEcommerce: CompileParam = (value, context) => {
  if (value !== true || !likeGtm(context)) return compileTree(context, value);
  use(context, "visitor", "state:ecommerce");
  return latestEcommerce;
};
