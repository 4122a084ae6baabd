import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { startShop } from "../../demo/shop.mjs";
import { build } from "../../src/build/index.ts";
import { newPage, serve } from "../support/browser.js";
import { firefoxPage } from "../support/firefox.js";
import { HAS_WEBKIT } from "../support/programs.mjs";
import { ROOT } from "../support/project.js";
import { soon } from "../support/visit.js";
import { webkitPage } from "../support/webkit.js";
import { journey, lineOf } from "./journey.js";

const viewport = { width: 1400, height: 800 };
const release = mkdtempSync(join(tmpdir(), "tagwright-shop-"));
beforeAll(() => build(join(ROOT, "manifests/shop.yaml"), { out: release }));
afterAll(() => rmSync(release, { recursive: true }));

async function openShop() {
  const shop = await startShop({ release });
  onTestFinished(shop.close);
  return shop;
}

test.each([
  ["with", "url"],
  ["without", "snippetUrl"],
])("%s server rendering, a journey sends each hit once, to no outside host and with no warning", async (_, address) => {
  const { hits, [address]: url } = await openShop();
  const page = await newPage({ viewport });
  const complaints = [];
  page.on("request", (request) => request.url().startsWith(url) || complaints.push(request.url()));
  page.on("console", (message) => /warning|error/.test(message.type()) && complaints.push(message.text()));
  await journey(page, { url, hits });
  expect([...complaints, ...page.uncaught]).toEqual([]);
});

test("the journey sends the same hits in Firefox", async () => {
  const page = await firefoxPage(viewport);
  await journey(page, await openShop());
  expect(page.uncaught).toEqual([]);
});

test.runIf(HAS_WEBKIT).each([
  ["with", "url"],
  ["without", "snippetUrl"],
])(
  "%s server rendering, the journey sends the same hits in WebKit, and none to an outside host",
  async (_, address) => {
    const { hits, [address]: url } = await openShop();
    const page = await webkitPage(viewport);
    await journey(page, { url, hits });
    expect(await page.evaluate("navigator.vendor")).toBe("Apple Computer, Inc.");
    expect(page.outside).toEqual([]);
  },
);

test("with JavaScript off, the pixels that the server writes arrive, as far as consent goes", async () => {
  const { url, hits } = await openShop();
  const page = await newPage({ javaScriptEnabled: false });
  const received = () => hits.map(lineOf).sort();
  await page.goto(`${url}/cart`);
  await soon(received).toEqual(["counter/page checkout"]);
  await page
    .context()
    .addCookies([{ url, name: "cc_cookie", value: encodeURIComponent('{"categories":["analytics"]}') }]);
  await page.goto(`${url}/products/moon-vase`);
  await soon(received).toEqual([
    "analytics/page_view /products/moon-vase",
    "analytics/view_item moon-vase 68",
    "counter/page checkout",
    "counter/page product",
  ]);
});

test("a visitor who rejects all is only counted, and nothing is stored for the tags", async () => {
  const { url, hits } = await openShop();
  const page = await newPage({ viewport });
  await page.goto(`${url}/products/moon-vase?utm_campaign=Winter`);
  for (const selector of [".cm__btn[data-role=necessary]", "#add", "#cart", "#to-checkout", "#order", "#continue"]) {
    await page.click(selector);
  }
  await soon(() => hits.map(lineOf)).toContain("counter/page collection");
  expect(hits.filter(({ receiver }) => receiver !== "counter")).toEqual([]);
  expect((await page.context().cookies()).map(({ name }) => name).sort()).toEqual(["cart", "cc_cookie", "order"]);
  expect(await page.evaluate("localStorage.length")).toBe(0);
});

test("the start script prints where the shop and its studio are, though its port is taken, and stops when told", async () => {
  const taken = new URL(await serve((_, response) => response.end("Another site"))).port;
  const demo = spawn(process.execPath, ["demo/start.mjs"], { cwd: ROOT, env: { ...process.env, PORT: taken } });
  onTestFinished(() => demo.kill("SIGKILL"));
  const [printed] = await Promise.race([once(demo.stdout, "data"), once(demo.stderr, "data")]);
  const addresses = /^Shop: (\S+)\nStudio: (\S+)\n$/;
  expect(`${printed}`).toMatch(addresses);
  const [, shop, studio] = addresses.exec(printed);
  expect(await (await fetch(shop)).text()).toContain("Moon vase");
  expect(await (await fetch(studio)).text()).toMatch(/studio/i);
  demo.kill();
  expect(await once(demo, "exit")).toEqual([0, null]);
});
