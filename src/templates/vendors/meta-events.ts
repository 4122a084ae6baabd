import { type Branch, read } from "../../data-layer/values.js";
import { basketOf, present } from "./ecommerce.js";

/** GA4's events in Meta's words. The Pixel and the Conversions API must agree, or Meta counts an event twice. */

const FROM_GA4 = {
  page_view: "PageView",
  view_item: "ViewContent",
  add_to_cart: "AddToCart",
  add_to_wishlist: "AddToWishlist",
  begin_checkout: "InitiateCheckout",
  add_payment_info: "AddPaymentInfo",
  purchase: "Purchase",
  generate_lead: "Lead",
  sign_up: "CompleteRegistration",
  search: "Search",
};

const OTHER_STANDARD =
  /^(Contact|CustomizeProduct|Donate|FindLocation|Schedule|StartTrial|SubmitApplication|Subscribe)$/;

/** Meta's name for an occurrence. A page view, or a firing with no occurrence, is a `PageView`. */
export const metaEventName = (name = "pageView"): string =>
  name === "pageView" || name === "instantly" ? "PageView" : ((read(FROM_GA4, [name]) as string | undefined) ?? name);

export const isMetaStandard = (name: string): boolean =>
  Object.values(FROM_GA4).includes(name) || OTHER_STANDARD.test(name);

/** Meta's custom data for GA4's fields, with amounts as the shop wrote them. Nothing else of the event is passed on. */
export function metaData(ecommerce: Branch): Branch {
  const { items, value, count, currency, orderId, searchTerm } = basketOf(ecommerce);
  const known = items?.filter(({ id }) => id);
  return present({
    value,
    currency,
    order_id: orderId,
    search_string: searchTerm,
    num_items: count,
    ...(known?.length && {
      content_type: "product",
      content_ids: known.map(({ id }) => id),
      contents: known.map(({ id, quantity, price }) => present({ id, quantity, item_price: price })),
    }),
  });
}
