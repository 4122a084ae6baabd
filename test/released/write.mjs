// Has a release write the files `written.tar.br` and `surface.txt`. See README.md here.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { brotliCompressSync } from "node:zlib";
import { Redis } from "ioredis";
import { chromium } from "playwright-core";
import { ALL_PAGES, dataVariable, exportOf, onEvent, tag, variable } from "../support/gtm-export.js";
import { CHROMIUM_FLAGS, findProgram } from "../support/programs.mjs";
import { FIRST_VISIT, openShop, SHOP, USER_AGENT } from "./shop.js";
import { surfaceOf } from "./surface.js";

const root = resolve(process.argv[2]);
const fixtures = join(import.meta.dirname, "fixtures");
const work = mkdtempSync(join(tmpdir(), "tagwright-"));
process.chdir(work);
mkdirSync("node_modules");
symlinkSync(root, "node_modules/tagwright");

const entry = (name) => import(pathToFileURL(join(root, "dist", name, "index.js")).href);
const tagwright = (...args) => execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...args]);
const keep = (name, value) => writeFileSync(name, JSON.stringify(value, null, 1));
async function until(holds) {
  while (!(await holds())) await sleep(20);
}

function writeRelease() {
  const site = readFileSync(join(fixtures, "site.yaml"), "utf8");
  for (const text of [site.replace("v=2", "v=1"), site]) {
    writeFileSync("site.yaml", text);
    tagwright("build", "site.yaml", "--out", "release");
  }
}

function writeManifests() {
  cpSync(join(root, "manifests"), "manifests", { recursive: true });
  tagwright("init", "manifests");
  for (const name of ["manifest.yaml", "shop.yaml", "publisher.yaml", "campaigns.yaml", "travel.ts"]) {
    tagwright("test", `manifests/${name}`, "--update");
  }
}

function writeImport() {
  const tags = [
    tag("Order", "img", { url: "https://t.example.com/o?id={{Order}}&twice={{Twice}}" }, ["purchase"]),
    tag("Partly", "img", { url: "https://t.example.com/p?a={{Unknown}}&b={{Missing}}" }, [ALL_PAGES]),
    tag("Resting", "html", { html: "<p>Hello</p>" }, [ALL_PAGES], { paused: true }),
    tag("Old", "ua", { trackType: "TRACK_PAGEVIEW" }, [ALL_PAGES]),
  ];
  const twice = variable("Twice", "jsm", { javascript: "function () { return {{Order}} + {{Order}}; }" });
  const variables = [dataVariable("Order", "order"), twice, variable("Unknown", "unknown")];
  keep("export.json", exportOf({ tag: tags, trigger: [onEvent("purchase")], variable: variables }));
  tagwright("import", "gtm", "export.json", "--out", "imported");
}

async function writeVisit() {
  const browser = await chromium.launch({ executablePath: findProgram("chromium"), args: CHROMIUM_FLAGS });
  const page = await browser.newPage();
  const scripts = { "/container.js": readFileSync("release/container.js", "utf8") };
  const { hits, posts } = await openShop(page, '<script src="/container.js"></script>', scripts);
  await page.evaluate(FIRST_VISIT);
  await until(() => posts.length && hits.length === 4);
  keep("visit.json", { hits: hits.sort(), post: posts[0], localStorage: await page.evaluate("({ ...localStorage })") });
  await browser.close();
}

async function writeRenderedPage() {
  const page = (await (await entry("ssr")).loadContainer("release")).page({ url: `${SHOP}/thanks` });
  page.dataLayer.trigger("view_item", { data: { sku: "A1" }, dd: { user: { tier: "gold" } } });
  const { head, body } = await page.render();
  writeFileSync("rendered.html", `${head}<body>${body}`);
}

/** Leaves the orders W1 to W3 waiting, D1 as a dead letter, and S1 sent. Gives the visitor's cookies. */
async function fillQueue(place) {
  const vendor = createServer(async (request, response) => {
    const { order } = await json(request);
    response.writeHead({ W: 503, D: 404, S: 200 }[order[0]]).end();
  });
  await once(vendor.listen(0, "127.0.0.1"), "listening");
  const env = { HOOK: `http://127.0.0.1:${vendor.address().port}/` };
  const log = { info() {}, warn() {}, error() {} };
  const relay = await (await entry("relay")).createRelay("release", { ...place, env, log });
  const { body } = JSON.parse(readFileSync("visit.json", "utf8")).post;
  const events = ["S1", "D1", "W1", "W2", "W3"].map((order) => ({
    ...body.events[0],
    id: `id-${order}`,
    data: { order },
  }));
  const headers = { origin: SHOP, "user-agent": USER_AGENT };
  const init = { method: "POST", headers, body: JSON.stringify({ ...body, events }) };
  const answer = await relay.fetch(new Request(`${SHOP}/collect`, init), { ip: "203.0.113.7" });
  const metrics = async () => (await relay.fetch(new Request(`${SHOP}/metrics`))).text();
  await until(async () => /waiting\{tag="crm"\} 3.*dead_letters\{tag="crm"\} 1/s.test(await metrics()));
  await relay.close(1000);
  vendor.close().closeAllConnections();
  return answer.headers.getSetCookie().map((cookie) => cookie.split(";")[0]);
}

/** Commands in place of a dump, which only one version of Redis could read. */
async function commandsFor(redis, key) {
  const writers = {
    string: async () => [["SET", key, await redis.get(key)]],
    hash: async () => [["HSET", key, ...Object.entries(await redis.hgetall(key)).flat()]],
    list: async () => [["RPUSH", key, ...(await redis.lrange(key, 0, -1))]],
    set: async () => [["SADD", key, ...(await redis.smembers(key))]],
    zset: async () => [["ZADD", key, ...(await redis.zrange(key, 0, -1, "WITHSCORES")).reverse()]],
    stream: async () => (await redis.xrange(key, "-", "+")).map(([id, fields]) => ["XADD", key, id, ...fields]),
  };
  const [commands, life] = [await writers[await redis.type(key)](), await redis.pttl(key)];
  return life > 0 ? [...commands, ["PEXPIRE", key, life]] : commands;
}

async function writeQueues() {
  const cookies = await fillQueue({ data: "relay-data" });
  const free = createServer();
  await once(free.listen(0, "127.0.0.1"), "listening");
  const { port } = free.address();
  await once(free.close(), "close");
  const server = spawn(findProgram("redis"), ["--bind", "127.0.0.1", "--port", port, "--save", ""]);
  const url = `redis://127.0.0.1:${port}`;
  const redis = new Redis(url).on("error", () => {});
  await redis.ping();
  await fillQueue({ redis: url });
  const keys = (await redis.keys("*")).sort();
  keep("redis.json", (await Promise.all(keys.map((key) => commandsFor(redis, key)))).flat());
  redis.disconnect();
  server.kill();
  keep("written.json", { at: Date.now(), cookies });
}

writeRelease();
writeManifests();
writeImport();
await writeVisit();
await writeRenderedPage();
await writeQueues();
for (const name of ["node_modules", "site.yaml"]) rmSync(name, { recursive: true });
const archive = execFileSync("tar", ["-cf", "-", "--owner=0", "--group=0", "--sort=name", "."], { maxBuffer: 2 ** 24 });
writeFileSync(join(fixtures, "written.tar.br"), brotliCompressSync(archive));
const lines = Object.entries(await surfaceOf(root)).map(([owner, names]) => `${owner}: ${names.join(" ")}\n`);
writeFileSync(join(fixtures, "surface.txt"), lines.join(""));
rmSync(work, { recursive: true });
