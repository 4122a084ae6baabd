// The shop in the browser. It knows no tag: like any site, it only pushes to `dataLayer`.
import { productOf } from "./catalog.js";
import { cartData, commerceOf, eventOf, stateOf } from "./state.js";
import { shopView, titleOf } from "./views.js";

const shop = document.querySelector("#shop");
const currentState = () => stateOf(location.pathname, document.cookie);

function save(name, value) {
  // biome-ignore lint/suspicious/noDocumentCookie: the next line reads it back, and the Cookie Store is asynchronous.
  document.cookie = `${name}=${encodeURIComponent(JSON.stringify(value))}; path=/; samesite=lax`;
}

function draw() {
  const state = currentState();
  const focused = document.activeElement.id;
  document.title = titleOf(state);
  shop.innerHTML = shopView(state);
  document.getElementById(focused)?.focus({ preventScroll: true });
  return state;
}

function announce(state) {
  const [event, data] = eventOf(state) ?? [];
  dataLayer.push({ cart: cartData(state) });
  if (event) dataLayer.push({ event, ...data });
}

function go(path) {
  history.pushState(null, "", path);
  scrollTo(0, 0);
  announce(draw());
}

function add(sku, quantity) {
  const { cart } = currentState();
  save("cart", { ...cart, [sku]: (cart[sku] ?? 0) + quantity });
  const event = quantity > 0 ? "add_to_cart" : "remove_from_cart";
  dataLayer.push({ cart: cartData(draw()) }, { event, ...commerceOf([productOf(sku)]) });
}

function placeOrder(form) {
  const id = `K${Date.now().toString(36).toUpperCase()}`;
  save("order", { id, email: form.email.value, cart: currentState().cart });
  save("cart", {});
  go(`/orders/${id}`);
}

shop.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  const button = event.target.closest("[data-add]");
  if (button) add(button.dataset.sku, Number(button.dataset.add));
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.pathname);
});

shop.addEventListener("submit", (event) => {
  event.preventDefault();
  if (event.target.name === "checkout") placeOrder(event.target);
  else event.target.replaceWith("Thank you. You are on the list.");
});

addEventListener("popstate", () => announce(draw()));

// A server that renders the tags has announced this first page already.
if (!("announced" in shop.dataset)) announce(currentState());
