import { expect, test } from "vitest";
import { withAmounts } from "../../../src/templates/vendors/amounts.ts";
import { ecommerceOf } from "../../../src/templates/vendors/ecommerce.ts";
import { isMetaStandard, metaData, metaEventName } from "../../../src/templates/vendors/meta-events.ts";

test.each([
  ["page_view", "PageView"],
  ["pageView", "PageView"],
  [undefined, "PageView"],
  ["view_item", "ViewContent"],
  ["add_to_cart", "AddToCart"],
  ["add_to_wishlist", "AddToWishlist"],
  ["begin_checkout", "InitiateCheckout"],
  ["add_payment_info", "AddPaymentInfo"],
  ["purchase", "Purchase"],
  ["generate_lead", "Lead"],
  ["sign_up", "CompleteRegistration"],
  ["search", "Search"],
  ["Donate", "Donate"],
])("%s is Meta's standard event %s", (name, expected) => {
  expect(metaEventName(name)).toBe(expected);
  expect(isMetaStandard(expected)).toBe(true);
});

test("any other name stays, as a custom event", () => {
  expect(["play", "constructor"].map((name) => metaEventName(name))).toEqual(["play", "constructor"]);
  expect(isMetaStandard("play")).toBe(false);
});

test("items become Meta's contents, with prices as numbers", () => {
  const items = [{ item_id: 7, price: "9.95", quantity: "2" }, null, { item_id: "B" }];
  const order = { transaction_id: "T1", value: "0", currency: "EUR", email: "a@example.com", items };
  expect(withAmounts(metaData(order), expect.unreachable)).toStrictEqual({
    value: 0,
    currency: "EUR",
    order_id: "T1",
    num_items: 3,
    content_type: "product",
    content_ids: ["7", "B"],
    contents: [
      { id: "7", quantity: 2, item_price: 9.95 },
      { id: "B", quantity: 1 },
    ],
  });
});

test("GA4's fields are read from a push and from gtag's command alike", () => {
  expect(ecommerceOf({ data: { ecommerce: { value: 1 }, value: 2 } })).toEqual({ value: 1 });
  expect(ecommerceOf({ data: { value: 2 } })).toEqual({ value: 2 });
  expect(ecommerceOf(undefined)).toEqual({});
});
