// The relay's rate and memory on loopback, beside the bare framework's. Needs Linux and a build.
// Usage: node test/bench/relay.mjs [seconds for each rate = 10] [backlog = 500000]
import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent, createServer, request } from "node:http";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

const [SECONDS = 10, BACKLOG = 500_000] = process.argv.slice(2).map(Number);
const CONNECTIONS = 32;
const BATCH = 10;
const ROOT = resolve(import.meta.dirname, "../..");
const CLI = join(ROOT, "dist/cli/main.js");
const SHOP = "https://www.shop.example";
const HEADERS = {
  origin: SHOP,
  "user-agent": "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0",
};

const BARE = `
  import { serve } from "@hono/node-server";
  import { Hono } from "hono";
  const app = new Hono().post("/collect", async (c) => c.json({ events: (await c.req.json()).events.length }, 202));
  serve({ fetch: app.fetch, port: 0, hostname: "127.0.0.1" }, ({ port }) => console.log(JSON.stringify({ port })));`;

const folder = mkdtempSync(join(tmpdir(), "tagwright-bench-"));
const children = [];
const vendor = { isUp: true, events: 0 };
const vendorServer = createServer(async (incoming, response) => {
  const body = await text(incoming).catch(() => "");
  if (vendor.isUp) vendor.events += body.split('"event_id"').length - 1;
  response.writeHead(vendor.isUp ? 200 : 503).end("{}");
});
await once(vendorServer.listen(0, "127.0.0.1"), "listening");
const url = `http://127.0.0.1:${vendorServer.address().port}`;

const TEMPLATES = {
  metaCapi: { url, pixelId: "1", accessToken: "{{secret.TOKEN}}", userData: { em: "{{data.user.email}}" } },
  webhook: { url, body: { event_id: "{{event.id}}", value: "{{event.data.ecommerce.value}}" } },
};

/** A server whose threads all share one core. */
async function startServer(...args) {
  const env = { ...process.env, TOKEN: "token" };
  const [, core] = /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"));
  const options = { cwd: ROOT, env, stdio: ["ignore", "pipe", "inherit"] };
  const child = spawn("taskset", ["-c", core, process.execPath, ...args], options);
  children.push(child);
  const [line] = await once(createInterface(child.stdout), "line");
  const proc = (file) => readFileSync(`/proc/${child.pid}/${file}`, "utf8");
  return {
    port: JSON.parse(line).port,
    megabytes: (field) => (RegExp(`${field}:\\s*(\\d+)`).exec(proc("status"))[1] * 1024) / 1e6,
    cpuSeconds: () => (Number(proc("stat").split(" ")[13]) + Number(proc("stat").split(" ")[14])) / 100,
    stop: () => child.kill("SIGKILL"),
  };
}

function startRelay(template) {
  const place = mkdtempSync(join(folder, template));
  const [manifest, release] = [join(place, "manifest.json"), join(place, "release")];
  const triggers = [{ type: "event", name: "purchase" }];
  const tag = { id: "tag", runOn: "relay", triggers, consent: ["ad_storage"], template, params: TEMPLATES[template] };
  writeFileSync(
    manifest,
    JSON.stringify({
      id: 1,
      consent: { sources: ["api"] },
      relay: { url: "/collect", origins: [SHOP], rateLimit: 1e6 },
      tags: [tag],
    }),
  );
  execFileSync(process.execPath, [CLI, "build", manifest, "--out", release]);
  return startServer(CLI, "relay", release, "--port", "0", "--data", join(place, "data"));
}

function newBody() {
  const items = [{ item_id: "A1", item_name: "Lamp", price: 12.5, quantity: 2 }];
  const events = Array.from({ length: BATCH }, () => ({
    name: "purchase",
    id: randomUUID(),
    data: { ecommerce: { transaction_id: "T1", value: 25, currency: "EUR", items } },
    state: { user: { email: "ann@example.com" } },
  }));
  return JSON.stringify({
    events,
    page: { url: `${SHOP}/thanks` },
    consent: { ad_storage: true, analytics_storage: true },
  });
}

/** Sends while `goesOn(events so far)`, and gives the number of events. Any answer but a 202 fails the run. */
async function load({ port }, goesOn) {
  const agent = new Agent({ keepAlive: true });
  const options = { host: "127.0.0.1", port, path: "/collect", method: "POST", headers: HEADERS, agent };
  let events = 0;
  const client = async () => {
    while (goesOn(events)) {
      events += BATCH;
      const [response] = await once(request(options).end(newBody()), "response");
      const answer = await text(response);
      if (response.statusCode !== 202) throw Error(`${response.statusCode}: ${answer}`);
    }
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
  agent.destroy();
  return events;
}

const row = (...cells) =>
  console.log(
    `| ${cells.map((cell) => (typeof cell === "number" ? Math.round(cell).toLocaleString("en") : cell)).join(" | ")} |`,
  );

async function measureRate(name, server) {
  const loadFor = (seconds, end = performance.now() + seconds * 1000) => load(server, () => performance.now() < end);
  await loadFor(2);
  const [start, cpu, delivered] = [performance.now(), server.cpuSeconds(), vendor.events];
  const events = await loadFor(SECONDS);
  const seconds = (performance.now() - start) / 1000;
  row(
    name,
    events / seconds,
    events / (server.cpuSeconds() - cpu),
    (vendor.events - delivered) / seconds,
    server.megabytes("VmHWM"),
  );
  server.stop();
}

async function measureBacklog(server) {
  Object.assign(vendor, { isUp: false, events: 0 });
  let total = 0;
  for (let step = 0; step < 5; step++) {
    const start = performance.now();
    const events = await load(server, (sent) => sent < BACKLOG / 5);
    total += events;
    row(total, events / ((performance.now() - start) / 1000), server.megabytes("VmRSS"), server.megabytes("VmHWM"));
  }
  vendor.isUp = true;
  while (!vendor.events) await sleep(50);
  const start = performance.now();
  while (vendor.events < total) await sleep(50);
  const rate = Math.round(total / ((performance.now() - start) / 1000)).toLocaleString("en");
  row(`0, delivered at ${rate} a second`, "", server.megabytes("VmRSS"), server.megabytes("VmHWM"));
}

try {
  row("Server, on one core", "Events accepted a second", "Per second of its CPU", "Delivered a second", "Peak MB");
  console.log("|---|--:|--:|--:|--:|");
  await measureRate("Hono alone: parses, stores nothing", await startServer("--input-type=module", "-e", BARE));
  for (const template in TEMPLATES) await measureRate(`Relay, \`${template}\``, await startRelay(template));
  console.log();
  row("Backlog, with Meta down", "Events accepted a second", "MB", "Peak MB");
  console.log("|--:|--:|--:|--:|");
  await measureBacklog(await startRelay("metaCapi"));
} finally {
  for (const child of children) child.kill("SIGKILL");
  vendorServer.close().closeAllConnections();
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
