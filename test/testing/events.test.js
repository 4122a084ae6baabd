import { expect, test } from "vitest";
import { DataLayer } from "../../src/index.ts";
import { snapshotEvents } from "../../src/testing/index.ts";
import { site } from "../support/browser.js";

test("takes a browser page's events without nodes, times, functions, cycles or gtm noise", async () => {
  const { page } = await site({
    manifest: { tags: [] },
    before: "dataLayer.push({ event: 'gtm.js', 'gtm.start': Date.now() })",
  });
  await page.evaluate(() => {
    const item = { sku: "A1", node: document.body, added: new Date(), timestamp: 5, window };
    item.self = item;
    dataLayer.push({ event: "add", items: [item], "gtm.uniqueEventId": 3, done() {}, session: "x" });
    _ddm.trigger("login");
    _ddm.trigger("heartbeat");
  });
  expect(await snapshotEvents(page, { ignore: ["session", "heartbeat"] })).toStrictEqual([
    { name: "add", data: { items: [{ sku: "A1" }] } },
    { name: "login" },
  ]);
});

test("takes a window too, and says so when it has no data layer", async () => {
  const window = { _ddm: new DataLayer() };
  window._ddm.trigger("search", { data: { term: "", page: 0, filter: null } });
  expect(await snapshotEvents(window)).toEqual([{ name: "search", data: { term: "", page: 0, filter: null } }]);
  await expect(snapshotEvents({})).rejects.toThrow("no Tagwright data layer");
});
