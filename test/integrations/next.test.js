import { cpSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { installedApp, SLOW, watch } from "../support/apps.js";
import { newPage } from "../support/browser.js";
import { filesShownIn } from "../support/manual.js";

const NEXT = "node_modules/next/dist/bin/next";
const PRIVATE = /customer@example|at cost/;
const app = installedApp("next");
const start = (command, env) => app.start([NEXT, command, "--hostname", "HOST", "--port", "PORT"], { env });

/** A visitor. `expectHits` takes all that the app has printed since its last call, from both sides. */
async function visitor(server) {
  const page = await newPage();
  const { complaints } = await watch(page, { passHits: true });
  const all = () => [...server.output.matchAll(/hit: (.*)\n/g)].map(([, hit]) => hit);
  let taken = all().length;
  const expectHits = async (...expected) => {
    const hits = () => all().slice(taken);
    await expect
      .poll(() => hits().length, { timeout: 120_000, message: `${expected}` })
      .toBeGreaterThanOrEqual(expected.length);
    const got = hits();
    taken += got.length;
    expect(got.map((hit) => hit.replace(/&event=[\d.]+$/, "")).sort()).toEqual(expected.sort());
    return got;
  };
  const follow = (name) => page.getByRole("link", { name }).click();
  // A hit or a report that is still under way when the page goes would be warned of.
  const underWay = new Set();
  page.on("request", (request) => /\/hit\/|container\.js$/.test(request.url()) && underWay.add(request));
  page.on("response", (response) => response.status() === 204 && underWay.delete(response.request()));
  for (const end of ["requestfinished", "requestfailed"]) page.on(end, (request) => underWay.delete(request));
  const open = async (path) => {
    await expect.poll(() => underWay.size, { timeout: 120_000 }).toBe(0);
    await page.goto(server.origin + path);
  };
  return { page, complaints, expectHits, follow, open };
}

const HOME = ["view?path=/", "promotion"];
const product = (sku) => [`view?path=/p/${sku}`, `item?sku=${sku}&path=/p/${sku}`];
const THANKS = [
  "view?path=/thanks",
  'purchase?user=7&items=[{"sku":"kettle"}]',
  "tier",
  "crm?email=customer@example.com&tier=gold&cost=12.34 at cost",
  "points?points=20",
];

/** Each step would also find a hit that the one before it had sent twice. */
async function journey({ page, complaints, expectHits, follow, open }) {
  await open("/p/kettle");
  await expectHits(...product("kettle"));
  await page.evaluate(() => Object.assign(window, { isSameDocument: true }) && 0);
  await follow("Teapot");
  await expectHits(...product("teapot"));
  await page.goBack();
  await expectHits(...product("kettle"));
  await page.goForward();
  await expectHits(...product("teapot"));
  await follow("Buy");
  const ids = (await expectHits(...THANKS)).flatMap((hit) => hit.match(/event=.+/) ?? []);
  expect(ids).toEqual([ids[0], ids[0]]);
  await follow("Home");
  await expectHits(...HOME);
  await page.getByRole("button", { name: "Add one" }).click();
  await expectHits("basket?count=1");
  expect(await page.evaluate(() => window.isSameDocument)).toBe(true);

  await open("/thanks");
  await expectHits(...THANKS);
  await follow("Search");
  await expectHits("view?path=/search", "search");
  const time = await page.locator("time").textContent();
  await page.getByRole("button", { name: "Refresh" }).click();
  await page.getByText(time).waitFor({ state: "detached" });
  await follow("More");
  await expectHits("view?path=/search", "search");
  await page.goBack();
  await expectHits("view?path=/search", "search");
  await follow("Kettle");
  await expectHits(...product("kettle"));
  expect(complaints.join("\n")).toBe("");
}

test("the demo's route is the manual's", () => {
  const route = "app/container.js/route.js";
  expect(app.read(route)).toBe(filesShownIn("frameworks.md")[route]);
});

describe("a production build", { timeout: SLOW }, () => {
  let printed;
  beforeAll(async () => {
    printed = await app.run([NEXT, "build"], { STANDALONE: "1" });
  }, SLOW);

  test("keeps a static page static, fires nothing, and has no warning", () => {
    expect(printed).toMatch(/Turbopack.*○ \/\n/s);
    // Where CI is set, Next.js advises every fresh checkout to keep a build cache.
    expect(printed).not.toMatch(/hit:|warn|⚠(?! No build cache)/i);
  });

  test("fires each event once, from a standalone server far from its sources", async () => {
    const cwd = join(app.work, "deployed");
    renameSync(app.path(".next/standalone"), cwd);
    cpSync(app.path(".next/static"), join(cwd, ".next/static"), { recursive: true });
    expect(readdirSync(cwd)).not.toContain("manifest.yaml");
    await journey(await visitor(await app.start(["server.js"], { cwd })));
  });

  test("fires nothing for a prefetch, and gives each showing of a static page its own event", async () => {
    const { page, complaints, expectHits, follow, open } = await visitor(await start("start"));
    const prefetched = new Set();
    await page.route(/_rsc=/, async (route) => {
      const response = await route.fetch();
      for (const name of (await response.text()).match(/view_item|purchase/g) ?? []) prefetched.add(name);
      await route.fulfill({ response });
    });
    const eventId = () => page.evaluate(() => _ddm.events.findLast(({ name }) => name === "view_promotion").id);
    await open("/");
    await expect.poll(() => prefetched.size, { timeout: 60_000 }).toBe(2);
    await expectHits(...HOME);
    await page.unrouteAll({ behavior: "wait" });
    const first = await eventId();
    await follow("Buy");
    await expectHits(...THANKS);
    await page.goBack();
    await expectHits(...HOME);
    expect([await eventId(), complaints]).toEqual([expect.not.stringContaining(first), []]);

    // The back-forward cache keeps this page while another document is open.
    await page.evaluate(() => Object.assign(window, { wasKept: true }) && 0);
    await open("/container.js");
    await page.evaluate(() => history.back());
    await expectHits(...HOME);
    expect(await page.evaluate(() => window.wasKept)).toBe(true);
  });

  test("loads the container on a page that is not found, which Next.js renders in the browser", async () => {
    const { expectHits, follow, open } = await visitor(await start("start"));
    await open("/p/nothing");
    await expectHits("view?path=/p/nothing");
    await follow("Kettle");
    await expectHits(...product("kettle"));
  });

  test("keeps private paths and server code from the browser, and serves the container with one gzip", async () => {
    const { origin } = await start("start");
    const pages = await Promise.all(["/", "/thanks"].map(async (path) => (await fetch(origin + path)).text()));
    const scripts = readdirSync(app.path(".next/static"), { recursive: true }).filter((name) => name.endsWith(".js"));
    const [, src] = /<script[^>]* src="(\/container\.js\?v=[\da-f]{12})"/.exec(pages[0]);
    const response = await new Promise((done) => get(origin + src, { headers: { "accept-encoding": "gzip" } }, done));
    expect(response.headers).toMatchObject({
      "content-encoding": "gzip",
      "cache-control": "public, max-age=31536000, immutable",
    });
    const code = String(gunzipSync(await buffer(response)));
    expect([pages[1], code]).toEqual([expect.stringContaining("on its way"), expect.stringContaining("/hit/item")]);
    const sent = [...pages, code, ...scripts.map((name) => readFileSync(app.path(`.next/static/${name}`), "utf8"))];
    const key = app.read(".tagwright/build/key");
    expect(sent.filter((text) => PRIVATE.test(text) || text.includes("hit: crm") || text.includes(key))).toEqual([]);

    const other = await fetch(`${origin}/container.js?v=0123456789ab`);
    expect([other.headers.get("cache-control"), await other.text()]).toEqual(["no-store", code]);
  });

  test("refuses a report that no page of this build has made", async () => {
    const server = await start("start");
    const post = async (body, type = "application/json") =>
      (await fetch(`${server.origin}/container.js`, { method: "POST", headers: { "content-type": type }, body }))
        .status;
    const report = (fields) => JSON.stringify({ url: `${server.origin}/thanks`, referrer: "", now: [], ...fields });
    expect(await post(report(), "text/plain")).toBe(415);
    expect(await post(report({ referrer: "x".repeat(1_000_000) }))).toBe(413);
    for (const body of ["{", "null", report({ url: "/" }), report({ now: [null] })]) expect(await post(body)).toBe(400);
    expect(await post(report({ now: [{ sealed: "x".repeat(80) }] }))).toBe(409);
    expect(server.output).not.toContain("hit:");
    expect(await post(report())).toBe(200);
  });
});

test("with Cache Components, which keep a page mounted for Back, each event fires once", {
  timeout: SLOW,
}, async () => {
  // There each page has a static part, which can have no nonce and must not wait for the params.
  app.edit("proxy.js", (text) => text.replace("/p/:sku", "/none"));
  app.edit(
    "app/p/[sku]/page.jsx",
    (text) => `import { Suspense } from "react";
    ${text.replace("export default", "")}
    export default function Page({ params }) { return <Suspense><Product params={params} /></Suspense>; }`,
  );
  const env = { CACHE_COMPONENTS: "1" };
  expect(await app.run([NEXT, "build"], env)).toMatch(/○ \/\n/);
  await journey(await visitor(await start("start", env)));
});

test("next dev fires each event once under Strict Mode, and follows the manifest", { timeout: SLOW }, async () => {
  const guest = await visitor(await start("dev"));
  const { page, expectHits } = guest;
  await journey(guest);

  app.edit("manifest.yaml", (text) => text.replace("template: pixel", "template: pixl"));
  await page
    .getByText(/manifest\.yaml:6:\d+: error/)
    .first()
    .waitFor();
  app.edit("manifest.yaml", (text) => text.replace("pixl", "pixel").replace("/hit/item?", "/hit/edited?"));
  await expectHits("view?path=/p/kettle", "edited?sku=kettle&path=/p/kettle");
});
