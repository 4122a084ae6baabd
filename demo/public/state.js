// What the shop shows and what it tells the data layer, for an address and a visitor's cookies.
// The server and the browser both use it.
import { CURRENCY, PRODUCTS, productOf, totalsOf } from "./catalog.js";

function jsonCookie(cookies, name) {
  const pair = cookies.split(/;\s*/).find((each) => each.startsWith(`${name}=`)) ?? "";
  try {
    return JSON.parse(decodeURIComponent(pair.slice(name.length + 1))) ?? {};
  } catch {
    return {};
  }
}

export function stateOf(path, cookies = "") {
  const cart = jsonCookie(cookies, "cart");
  const order = jsonCookie(cookies, "order");
  const product = productOf(/^\/products\/([^/]+)$/.exec(path)?.[1]);
  const state = { cart, totals: totalsOf(cart) };
  if (path === "/") return { ...state, view: "listing", title: "Stoneware for every day" };
  if (product) return { ...state, view: "product", title: product.name, product };
  if (path === "/checkout" && state.totals.count) return { ...state, view: "checkout", title: "Checkout" };
  if (path === "/cart" || path === "/checkout") return { ...state, view: "cart", title: "Your cart" };
  if (order.id && path === `/orders/${order.id}`) {
    const bought = { id: order.id, email: order.email, ...totalsOf(order.cart ?? {}) };
    return { ...state, view: "confirmation", title: "Thank you", order: bought };
  }
  return { ...state, view: "missing", title: "Not found" };
}

/** Lines of a cart in the form of GA4's e-commerce events. */
export const commerceOf = (lines) => ({
  currency: CURRENCY,
  value: lines.reduce((sum, { price, quantity = 1 }) => sum + price * quantity, 0),
  items: lines.map(({ sku, name, price, quantity = 1 }) => ({ item_id: sku, item_name: name, price, quantity })),
});

/** The `cart` branch of the data layer's state. */
export const cartData = ({ totals: { count, value } }) => ({ count, value });

/** The name and data of the event that a view announces, if it has one. */
export function eventOf({ view, product, totals, order }) {
  if (view === "listing") return ["view_item_list", { count: PRODUCTS.length }];
  if (view === "product") return ["view_item", commerceOf([product])];
  if (view === "checkout") return ["begin_checkout", commerceOf(totals.lines)];
  if (view === "confirmation") {
    return ["purchase", { transaction_id: order.id, email: order.email, ...commerceOf(order.lines) }];
  }
}
