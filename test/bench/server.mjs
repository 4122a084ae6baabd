// The time of one server render with 100 tags, and the heap over 100,000 of them.
import { loadContainer } from "../../dist/ssr/index.js";
import { median, printTable, release } from "./support/tools.mjs";

const pixel = (id, triggers, keys) => ({
  id,
  triggers,
  template: "pixel",
  params: { url: `https://t.example/${id}?user={{data.user.id}}&page={{page.path}}` },
  ...keys,
});
const on = (name) => ({ type: "event", name });

/** Of each ten tags, one fires here, three belong to other pages, four wait for other events and two for the DOM. */
const KINDS = [
  (id) => pixel(id, [id % 20 ? on("view_item") : { type: "pageView" }], { consent: ["analytics_storage"] }),
  ...Array(3).fill((id) => pixel(id, [{ type: "pageView" }], { urls: [{ path: `/section${id}/:page` }] })),
  ...Array(4).fill((id) => pixel(id, [on(`event${id}`), { type: "datalayer", name: "user.id" }])),
  ...Array(2).fill((id) => pixel(id, [{ type: "click", selector: `#button${id}` }])),
];
const MANIFESTS = {
  "a mix, with consent from a cookie": {
    consent: { sources: [{ type: "cookie", name: "consent" }] },
    tags: Array.from({ length: 100 }, (_, id) => KINDS[id % 10](id)),
  },
  "each waits for its own event": {
    tags: Array.from({ length: 100 }, (_, id) => pixel(id, [on(id ? `event${id}` : "view_item")])),
  },
  "all fire": { tags: Array.from({ length: 100 }, (_, id) => pixel(id, [on("view_item")])) },
};

const rows = [];
for (const [name, manifest] of Object.entries(MANIFESTS)) {
  const container = await loadContainer((await release(manifest)).out);
  const times = new Float64Array(100_000);
  const heaps = [];
  let fired;
  for (let n = 0; n < times.length; n++) {
    const from = performance.now();
    const headers = { cookie: `id=${n}; consent=analytics_storage` };
    const page = container.page({ url: `https://shop.example/p/${n}`, headers, nonce: "r4nd0m" });
    page.dataLayer.set("user", { id: n });
    page.dataLayer.trigger("view_item", { data: { sku: "A1" } });
    ({ fired } = await page.render());
    times[n] = (performance.now() - from) * 1000;
    if (n !== 10_000 && n !== times.length - 1) continue;
    globalThis.gc();
    heaps.push(process.memoryUsage().heapUsed / 1024);
  }
  rows.push([name, String(fired.length), median(times), times.sort()[times.length * 0.99], heaps[1] - heaps[0]]);
}
printTable(
  ["100 tags", "fired", "median µs", "99th percentile µs", "heap change from 10,000 to 100,000 renders, KiB"],
  rows,
);
