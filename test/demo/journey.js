import { createHash } from "node:crypto";
import { soon } from "../support/visit.js";

const EMAIL_HASH = createHash("sha256").update("visitor@example.com").digest("hex");

/** A hit as one line. Order ids differ from visit to visit. */
export const lineOf = ({ receiver, name, fields }) =>
  [`${receiver}/${name}`, ...Object.values(fields).map((value) => (value?.count ? JSON.stringify(value) : value))]
    .join(" ")
    .replace(/\bK[0-9A-Z]{8,}/g, "ORDER");

const pageView = (section, path) => [`counter/page ${section}`, `analytics/page_view ${path}`];

/** Walks through the shop in a page of Playwright, Puppeteer or `webkitPage`, and expects exactly the hits of each step. */
export async function journey(page, { url, hits }) {
  const click = (selector) => page.locator(selector).click();
  let seen = 0;
  const received = async (...lines) => {
    // Requests that leave together may arrive in any order.
    await soon(() => hits.slice(seen).map(lineOf).sort()).toEqual(lines.sort());
    seen += lines.length;
  };

  await page.goto(`${url}/?utm_campaign=Winter`);
  await received("counter/page collection");

  await click(".cm__btn[data-role=all]");
  await received("analytics/library.js", "analytics/page_view /");

  await click("#cart");
  await received(...pageView("checkout", "/cart"), "analytics/empty_cart");
  await click(".brand");
  await received(...pageView("collection", "/"));

  const teapot = [...pageView("product", "/products/slow-teapot"), "analytics/view_item slow-teapot 82"];
  await click(".card[data-sku=slow-teapot] .art");
  await received("analytics/select_item slow-teapot", ...teapot);
  await page.reload();
  await received("analytics/library.js", ...teapot);

  await click("#care summary");
  await received("analytics/care_opened slow-teapot");
  await click("#add");
  await received('analytics/add_to_cart slow-teapot {"count":1,"value":82}', "analytics/free_shipping 82");

  await click("#cart");
  await received(...pageView("checkout", "/cart"));
  await click("#to-checkout");
  await received(...pageView("checkout", "/checkout"), "ads/quick_checkout 82");

  const confirmation = pageView("checkout", "/orders/ORDER");
  await click("#order");
  await received(
    ...confirmation,
    "analytics/purchase ORDER 82 EUR",
    "ads/conversion 82 winter",
    `meta/Purchase 82 EUR ${EMAIL_HASH}`,
  );
  await page.reload();
  await received(...confirmation, "analytics/library.js");

  await click("#continue");
  await received(...pageView("collection", "/"), "ads/returning_customer");
  const shown = (selector) => soon(() => page.evaluate(`document.querySelector("${selector}").innerText.trim()`));
  await shown("#offer").toBe("Welcome back. Your next order comes with a gift box.");
  await shown("#recent a").toBe("Slow teapot");
  await page.evaluate("scrollTo(0, document.body.scrollHeight)");
  await received("analytics/scroll 75", "analytics/scroll 100", "analytics/newsletter_seen");
  await page.locator("#newsletter input").fill("visitor@example.com");
  await click("#newsletter button");
  await received("analytics/sign_up");

  await soon(() => page.evaluate("document.querySelectorAll('#hits li').length")).toBe(seen);
}
