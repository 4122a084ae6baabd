import { Redis } from "ioredis";
import { expect, test } from "vitest";
import { CLI, project, run } from "../support/project.js";
import { freePort, hook, receiver, redisServer, relayCommand, relayRelease, soon } from "../support/relay.js";

const batch = (data) => Array.from({ length: 5 }, () => ({ name: "buy", id: crypto.randomUUID(), data }));

/** Sends batches from four clients until the relay is gone, and notes the ids that got a 202. */
function load(relay, accepted) {
  const client = async () => {
    for (;;) {
      const events = batch();
      const response = await relay.post({ events }).catch(() => undefined);
      if (!response) return;
      if (response.status === 202) accepted.push(...events.map(({ id }) => id));
    }
  };
  return Promise.all([client(), client(), client(), client()]);
}

function missing(accepted, vendor) {
  const delivered = new Set(vendor.bodies().map(({ id }) => id));
  return accepted.filter((id) => !delivered.has(id));
}

/** Spares the test the ten seconds in which a lost machine's locks run out. */
async function hastenLocks(url) {
  const client = new Redis(url);
  for (const key of await client.keys("*:lock")) await client.pexpire(key, 1);
  client.disconnect();
}

const releaseFor = (vendor) => relayRelease({ relay: { rateLimit: 1e6 }, tags: [hook(vendor.url)] });

test.each([
  ["SQLite", async () => ["--data", "data"]],
  ["Redis", async () => ["--redis", (await redisServer()).url]],
])("on %s, delivers all that got a 202 through kills under load and an outage", async (_, place) => {
  const vendor = await receiver();
  const [folder, args, accepted] = [await releaseFor(vendor), await place(), []];
  for (const answer of [() => 200, () => 503, () => new Promise(() => {})]) {
    vendor.answer = answer;
    const relay = await relayCommand(folder, { args });
    const [before, requests, sending] = [accepted.length, vendor.requests.length, load(relay, accepted)];
    await soon(() => accepted.length > before + 100 && vendor.requests.length > requests).toBe(true);
    await relay.stop("SIGKILL");
    await sending;
  }
  expect(missing(accepted, vendor).length).toBeGreaterThan(200);

  vendor.answer = undefined;
  if (args[0] === "--redis") await hastenLocks(args[1]);
  await relayCommand(folder, { args });
  await soon(() => missing(accepted, vendor).length).toBe(0);
  expect(vendor.requests.filter(({ headers, body }) => headers["idempotency-key"] !== body.id)).toEqual([]);
});

test("on SIGTERM, delivers what it has, and exits with 0", async () => {
  const vendor = await receiver();
  const folder = await releaseFor(vendor);
  const [relay, accepted] = [await relayCommand(folder), []];
  let answer;
  const held = new Promise((resolve) => {
    answer = resolve;
  });
  vendor.answer = () => held;
  for (const events of Array.from({ length: 15 }, batch)) {
    expect((await relay.post({ events })).status).toBe(202);
    accepted.push(...events.map(({ id }) => id));
  }
  const stopped = relay.stop("SIGTERM");
  await soon(() => relay.lines.join()).toContain("draining");
  answer(200);
  expect(await stopped).toBe(0);
  expect(missing(accepted, vendor)).toEqual([]);
  expect(folder.read("data/queue.sqlite-wal")).toBe("");
  expect(relay.lines.map((line) => JSON.parse(line).msg)).toEqual([
    "The relay is listening.",
    "The relay is draining.",
    "The relay has stopped.",
  ]);
});

test("answers 503 when its disk is full, and has lost nothing that got a 202", async () => {
  const vendor = await receiver(() => 500);
  const [folder, accepted] = [await releaseFor(vendor), []];
  // A limit on the size of files stands in for the disk.
  const relay = await relayCommand(folder, { wrapper: ["sh", "-c", 'ulimit -f 1000; exec "$@"', "sh"] });
  const statuses = [];
  while (statuses.filter((status) => status !== 202).length < 3 && statuses.length < 100) {
    const events = batch({ text: "x".repeat(10_000) });
    statuses.push((await relay.post({ events })).status);
    if (statuses.at(-1) === 202) accepted.push(...events.map(({ id }) => id));
  }
  expect(new Set(statuses)).toEqual(new Set([202, 503]));
  expect((await fetch(`${relay.url}/healthz`)).status).toBe(503);
  await relay.stop();

  vendor.answer = undefined;
  await relayCommand(folder);
  await soon(() => missing(accepted, vendor)).toEqual([]);
});

test("answers 503 while Redis is away, and carries on when it is back", async () => {
  const [vendor, redis] = [await receiver(), await redisServer()];
  const relay = await relayCommand(await releaseFor(vendor), { args: [], env: { TAGWRIGHT_REDIS: redis.url } });
  const send = async (id) => (await relay.post({ events: [{ name: "buy", id }] })).status;
  expect(await send("before")).toBe(202);
  await redis.stop("SIGTERM");
  expect([await send("during"), (await fetch(`${relay.url}/healthz`)).status]).toEqual([503, 503]);
  expect((await fetch(`${relay.url}/metrics`)).status).toBe(200);
  await redis.start();
  await soon(() => send("during")).toBe(202);
  await soon(() => missing(["before", "during"], vendor)).toEqual([]);
  await redis.stop();
  expect(await relay.stop("SIGTERM")).toBe(0);
});

test("serves a built release's container and nothing else of it, and lists and retries dead letters", async () => {
  const vendor = await receiver(() => [422, {}, "no such customer"]);
  const manifest = { id: 1, relay: { url: "/collect", origins: ["*"] }, tags: [hook(vendor.url, "{{secret.TOKEN}}")] };
  const folder = project({ "manifest.json": manifest });
  await folder.tagwright("build", "manifest.json", "--out", "release");
  const relay = await relayCommand(folder, { env: { TOKEN: "s3cr3t" } });
  const get = (path, headers) => fetch(`${relay.url}/${path}`, { headers });

  const container = await get("container.js");
  expect([container.headers.get("content-encoding"), await container.text()]).toEqual([
    "gzip",
    folder.read("release/container.js"),
  ]);
  expect((await get("container.js", { "if-none-match": container.headers.get("etag") })).status).toBe(304);
  expect((await get(JSON.parse(folder.read("release/release.json")).file)).headers.get("cache-control")).toContain(
    "immutable",
  );
  for (const path of ["relay.mjs", "server.mjs", "release.json", "container.js%2F..%2Frelay.mjs", "container.0.js"]) {
    expect([path, (await get(path)).status]).toEqual([path, 404]);
  }
  expect((await get("healthz")).status).toBe(200);
  expect((await relay.post("x".repeat(600_000))).status).toBe(413);

  await relay.post({ events: [{ name: "buy", id: "order-1", data: { email: "ann@b.example" } }] });
  await soon(async () => (await get("metrics")).text()).toContain('tagwright_dead_letters{tag="hook"} 1');
  const deadLetters = (...args) => folder.tagwright("relay", "release", "--data", "data", "--dead-letters", ...args);
  expect((await deadLetters()).stdout).toMatch(
    /Z\thook\tbuy\torder-1\tHTTP 422: no such customer\nFound 1 dead letter\.\n$/,
  );
  vendor.answer = undefined;
  expect((await deadLetters("retry", "--tag", "hook")).stdout).toBe("Queued 1 dead letter for another try.\n");
  await soon(vendor.bodies).toEqual(["s3cr3t"]);
  expect(relay.lines.join()).not.toMatch(/s3cr3t|ann@|order-1|Firefox|customer/);
});

test("a build loads none of the relay's packages, and only --redis needs the optional ones", async () => {
  const folder = project({
    "manifest.json": { id: 1, relay: { url: "/collect" }, tags: [hook((await receiver()).url)] },
    "without.mjs": 'import { register } from "node:module"; register("./hooks.mjs", import.meta.url);',
    "hooks.mjs": `export const resolve = (name, context, next) =>
      next(RegExp(process.env.WITHOUT).test(name) ? "not-installed" : name, context);`,
  });
  const without = (WITHOUT) => ({ WITHOUT, NODE_OPTIONS: "--import ./without.mjs" });
  const tagwright = (env, ...args) => run(process.execPath, [CLI, ...args], { cwd: folder.dir, env });
  const bare = without("^(@?hono|libsql|pino|prom-client|isbot|tldts|bullmq|ioredis)");
  expect(await tagwright(bare, "build", "manifest.json", "--out", "release")).toMatchObject({ code: 0 });

  const env = without("^(bullmq|ioredis)");
  const { code, stderr } = await tagwright(env, "relay", "release", "--redis", `redis://127.0.0.1:${await freePort()}`);
  expect([code, stderr]).toEqual([1, expect.stringContaining("npm install bullmq ioredis")]);
  expect((await fetch(`${(await relayCommand(folder, { env })).url}/healthz`)).status).toBe(200);
});

test("names what keeps it from starting", async () => {
  const vendor = await receiver();
  const [{ tagwright }, needy] = [
    await releaseFor(vendor),
    await relayRelease({ tags: [hook("{{secret.HOOK_URL}}")] }),
  ];
  const answers = await Promise.all([
    needy.tagwright("relay", "release", "--data", "data"),
    tagwright("relay", "release", "--data", "data", "--port", new URL(vendor.url).port),
    tagwright("relay", "release"),
    tagwright("relay", "release", "--data", "data", "--port", "80a"),
  ]);
  expect(answers.map(({ code, stderr }) => [code, stderr.split("\n")[0]])).toEqual([
    [1, "The release needs the secret HOOK_URL. Set it in the environment."],
    [1, expect.stringContaining("(EADDRINUSE). Choose another --port")],
    [2, expect.stringContaining("add --data <dir> or --redis <url>")],
    [2, expect.stringContaining("Write a number from 0 to 65535")],
  ]);
});
