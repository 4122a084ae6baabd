// Plain functions from the shop's state to HTML, for the server and the browser alike.
import { artOf, shelfArt } from "./art.js";
import { FREE_SHIPPING, PRODUCTS } from "./catalog.js";

const text = (value) => String(value).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
const money = (amount) => `€${amount}`;
const each = (items, view) => items.map(view).join("");

const card = ({ sku, name, glaze, price }) => `
  <a class="card" href="/products/${sku}" data-sku="${sku}" data-price="${price}">
    ${artOf(sku)}
    <span class="row"><strong>${name}</strong><span>${money(price)}</span></span>
    <span class="quiet">${glaze}</span>
  </a>`;

const listing = () => `
  <section class="hero">
    <div>
      <p class="eyebrow">The winter firing</p>
      <h1>Stoneware for every day</h1>
      <div id="offer"><p>Six shapes, thrown in small batches.</p></div>
    </div>
    ${shelfArt()}
  </section>
  <div id="recent"></div>
  <section class="grid" aria-label="Products">${each(PRODUCTS, card)}</section>
  <section id="newsletter">
    <div><h2>Hear when the kiln opens</h2><p class="quiet">One letter for each firing.</p></div>
    <form name="newsletter">
      <input name="email" type="email" aria-label="Email address" placeholder="you@example.com" required>
      <button class="button">Sign up</button>
    </form>
  </section>`;

const productPage = ({ product }) => `
  <section class="split product">
    ${artOf(product.sku)}
    <div>
      <p class="eyebrow">${product.category} · ${product.glaze}</p>
      <h1>${product.name}</h1>
      <p class="price">${money(product.price)}</p>
      <p>${product.text}</p>
      <button id="add" class="button wide" data-add="1" data-sku="${product.sku}">Add to cart</button>
      <details id="care">
        <summary>Care</summary>
        <p class="quiet">Safe in the dishwasher and the microwave. Keep it from frost and open flames.</p>
      </details>
    </div>
  </section>
  <h2>From the same firing</h2>
  <section class="grid">${each(PRODUCTS.filter((other) => other !== product).slice(0, 3), card)}</section>`;

const stepper = ({ sku, name, quantity }) => `
  <span class="stepper">
    <button id="less-${sku}" data-add="-1" data-sku="${sku}" aria-label="One ${name} less">−</button>
    ${quantity}
    <button id="more-${sku}" data-add="1" data-sku="${sku}" aria-label="One ${name} more">+</button>
  </span>`;

const quantityOnly = ({ quantity }) => `<span class="quiet">× ${quantity}</span>`;

const lines = (totals, amount) =>
  `<ul class="lines">${each(
    totals.lines,
    (line) => `
    <li>
      ${artOf(line.sku)}
      <span><strong>${line.name}</strong><br><span class="quiet">${line.glaze}</span></span>
      ${amount(line)}
      <span>${money(line.price * line.quantity)}</span>
    </li>`,
  )}</ul>`;

const sums = ({ value, shipping, total }) => `
  <p class="row"><span>Subtotal</span><span>${money(value)}</span></p>
  <p class="row"><span>Shipping</span><span>${shipping ? money(shipping) : "Free"}</span></p>
  <p class="row total"><span>Total</span><span>${money(total)}</span></p>`;

const notice = (id, heading, words) => `
  <section id="${id}" class="notice">
    <h1>${heading}</h1>
    <p class="quiet">${words}</p>
    <a class="button" href="/">See the collection</a>
  </section>`;

function cartPage({ totals }) {
  if (!totals.count) return notice("empty-cart", "Your cart is empty", "The shelves are not.");
  return `
    <h1>Your cart</h1>
    <section class="split">
      ${lines(totals, stepper)}
      <div class="box">
        ${sums(totals)}
        <a id="to-checkout" class="button wide" href="/checkout">Check out</a>
        ${totals.shipping ? `<p class="quiet">${money(FREE_SHIPPING - totals.value)} more, and shipping is free.</p>` : ""}
      </div>
    </section>`;
}

const checkoutPage = ({ totals }) => `
  <h1>Checkout</h1>
  <section class="split">
    <form name="checkout">
      <label>Email address<input name="email" type="email" value="visitor@example.com" required></label>
      <label>Street and number<input name="street" value="1 Example Street" required></label>
      <div class="pair">
        <label>Postcode<input name="postcode" value="1011 AB" required></label>
        <label>City<input name="city" value="Amsterdam" required></label>
      </div>
      <button id="order" class="button wide">Place the order · ${money(totals.total)}</button>
      <p class="quiet">This is a demo: nothing is charged or shipped.</p>
    </form>
    <div class="box">${lines(totals, quantityOnly)}${sums(totals)}</div>
  </section>`;

const confirmation = ({ order }) => `
  <section class="notice">
    <p class="eyebrow">Order ${text(order.id)}</p>
    <h1>Thank you</h1>
    <p class="quiet">Reload this page: the shop announces the purchase again, and it is still counted once.</p>
    <div class="box">${lines(order, quantityOnly)}${sums(order)}</div>
    <a id="continue" class="button" href="/">Keep looking</a>
  </section>`;

const VIEWS = {
  listing,
  product: productPage,
  cart: cartPage,
  checkout: checkoutPage,
  confirmation,
  missing: () => notice("missing", "Nothing on this shelf", "The address may have a slip in it."),
};

export const titleOf = ({ title }) => `${title} · Kiln`;

export const shopView = (state) => `
  <header>
    <a class="brand" href="/">Kiln</a>
    <nav>
      <a href="/">Collection</a>
      <a id="cart" href="/cart">Cart <span class="count">${state.totals.count}</span></a>
    </nav>
  </header>
  <main>${VIEWS[state.view](state)}</main>
  <footer class="quiet">A made-up shop, tagged by <code>manifests/shop.yaml</code>.</footer>`;
