import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { check } from "../../src/build/check.ts";
import { build } from "../../src/build/index.ts";
import { newPage, serve } from "../support/browser.js";
import { project } from "../support/project.js";
import { HANDLER, SIZED } from "../support/sized.js";

const on = (name, keys) => ({ id: name, triggers: [{ type: "event", name }], handler: "./handler.js", ...keys });
const FILES = {
  "handler.js": "export default () => {};",
  "throws.js": `export default () => { throw Error("Of visitor@example.com"); };`,
  "slow.js": "export default () => new Promise((done) => setTimeout(() => done((window.isDone = true)), 30));",
  "next.js": "export default () => (window.reads = (window.reads ?? 0) + 1);",
};

async function released(manifest, files = FILES) {
  const folder = project({ ...files, "manifest.json": { id: 1, ...manifest } });
  const { release } = await build(folder.path("manifest.json"), { out: folder.path("out") });
  return { release, code: folder.read("out/container.js") };
}

/** A page with the built container, and the reports that its own server receives. */
async function visit(manifest, before = "") {
  const { release, code } = await released({ health: { url: "/health", sample: 1 }, ...manifest });
  const received = [];
  const origin = await serve(async (request, response) => {
    if (request.url === "/health") received.push({ headers: request.headers, body: await text(request) });
    if (request.url.startsWith("/blocked")) return request.socket.destroy();
    response.writeHead(200, { "content-type": "text/html", "set-cookie": "visitor=1" });
    response.end(`<script>dataLayer = []; ${before}</script><script>${code}</script>`);
  });
  const page = await newPage();
  await page.goto(`${origin}/secret-path`);
  const push = (...messages) => page.evaluate((all) => void dataLayer.push(...all), messages);
  const hide = () =>
    page.evaluate(() => {
      Object.defineProperty(document, "hidden", { value: true, configurable: true });
      document.dispatchEvent(new Event("visibilitychange", { bubbles: true }));
    });
  const report = async (index) => {
    await expect.poll(() => received.length).toBeGreaterThan(index);
    return JSON.parse(received[index].body);
  };
  return { page, release, received, push, hide, report };
}

test("a page load reports what became of each tag, once, and then only what is new", async () => {
  const params = { data: { value: "{{event.data.value}}", free: "{{event.data.free}}" }, n: "{{var.next}}" };
  const { page, release, received, push, hide, report } = await visit({
    variables: { next: { type: "module", module: "./next.js" } },
    tags: [
      on("purchase", { params }),
      on("throws", { handler: "./throws.js" }),
      on("slow", { handler: "./slow.js" }),
      on("library", { handler: undefined, template: "script", params: { url: "/blocked.js" } }),
      on("pixel", { handler: undefined, template: "pixel", params: { url: "/blocked?v={{event.data.value}}" } }),
      on("ads", { consent: ["ad_storage"] }),
      // So many that they sleep until their events come.
      ...Array.from({ length: 40 }, (_, index) => on(`idle-${index}`)),
    ],
  });
  await page.evaluate(() => void _ddm.listen("tag-manager:error", () => (window.errors = (window.errors ?? 0) + 1)));
  await push({ event: "purchase", value: 0, free: false }, { event: "purchase", free: false });
  await push(...["throws", "slow", "library", "pixel", "ads"].map((event) => ({ event })));
  await page.waitForFunction(() => window.isDone && window.errors === 3);
  await hide();
  const first = await report(0);
  expect(first.tags.slow.ms).toBeGreaterThan(0);
  for (const tag of Object.values(first.tags)) delete tag.ms;
  expect(first).toEqual({
    v: 1,
    release: release.file.split(".")[1],
    loads: 1,
    tags: {
      purchase: { fired: 2, missing: { "data.value": 1 } },
      throws: { fired: 1, failed: 1 },
      slow: { fired: 1 },
      library: { fired: 1, blocked: 1 },
      pixel: { fired: 1, blocked: 1, missing: { url: 1 } },
      ads: { held: 1 },
    },
  });
  expect(await page.evaluate(() => [window.reads, localStorage.length, sessionStorage.length])).toEqual([2, 0, 0]);
  expect(received[0].headers).not.toHaveProperty("cookie");
  expect(received[0].headers).not.toHaveProperty("referer");

  await hide();
  await page.evaluate(() => _ddm.consent({ ad_storage: false }));
  await push({ event: "ads" });
  await page.goto("about:blank");
  // The firing that was held is refused too.
  expect(await report(1)).toMatchObject({ loads: 0, tags: { ads: { refused: 2 } } });
  expect(Object.keys((await report(1)).tags)).toEqual(["ads"]);
  expect(received).toHaveLength(2);
  expect(page.uncaught).toEqual([]);
});

test("an imported container reports its refusals, and only a sampled page load reports", async () => {
  const { page, push, report, received } = await visit(
    { compatibility: "gtm", health: { url: "/health" }, tags: [on("ads", { consent: ["ad_storage"] })] },
    `Math.random = () => Number(location.search.slice(1) || 0.011);
    (function () { dataLayer.push(arguments); })("consent", "default", { ad_storage: "denied" });`,
  );
  await push({ event: "ads" }, { event: "ads" });
  await page.goto(`${page.url()}?0.009`);
  await push({ event: "ads" });
  await page.goto("about:blank");
  expect((await report(0)).tags).toEqual({ ads: { refused: 1 } });
  expect(received).toHaveLength(1);
});

test("health adds at most 700 gzipped bytes", async () => {
  const [, , manifest] = SIZED[1];
  const health = { url: "https://tags.example.com/c/production/health" };
  const sizeOf = async (more) =>
    gzipSync((await released({ ...manifest, ...more }, { "handler.js": HANDLER })).code).length;
  const added = (await sizeOf({ health })) - (await sizeOf());
  expect(added).toBeLessThanOrEqual(700);
});

test.each([
  [{ health: { url: "tags.example.com/health" } }, /not an address/],
  [{ health: { url: "https://{{data.host}}/health" } }, /cannot be used here/],
  [{ health: { url: "/health", sample: 5 } }, /sample/],
  [{ health: { url: "https://other.example/health" }, policy: { allowedHosts: ["a.example"] } }, /other\.example/],
])("check refuses %j", async (settings, words) => {
  const folder = project({ ...FILES, "manifest.json": { id: 1, ...settings, tags: [on("a")] } });
  const problems = await check(folder.path("manifest.json"));
  expect(problems).toEqual([expect.objectContaining({ severity: "error", message: expect.stringMatching(words) })]);
});
