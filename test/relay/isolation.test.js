import { existsSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  hook,
  on,
  openRelay,
  PLACES,
  receiver,
  relayCommand,
  relayOf,
  relayRelease,
  soon,
  versionOne,
} from "../support/relay.js";

const HANDLER = `import { writeFileSync } from "node:fs";
import { get } from "node:http";
const pause = (time) => new Promise((done) => setTimeout(done, time));
const never = new Promise(() => {});
const FAULTS = {
  callback: () => new Promise((done) => setTimeout(() => done(null.email), 5)),
  answer: ({ url }) => new Promise(() => get(url + "/ask", () => null.email)),
  rejection: () => (Promise.reject(Error("unheard")), never),
  exit: () => process.exit(0),
  kill: () => (process.kill(process.pid, "SIGKILL"), never),
  abort: () => (process.kill(process.pid, "SIGSEGV"), never),
  heap: () => { for (const all = []; ; ) all.push(Array(1e5).fill(0.5)); },
  buffers: () => { for (const all = []; ; ) all.push(Buffer.alloc(1e6, 1)); },
  late: () => void setTimeout(() => null.email, 20),
  lateCrash: () => void setTimeout(() => process.kill(process.pid, "SIGSEGV"), 20),
  loop: ({ pidFile }) => { if (pidFile) writeFileSync(pidFile, String(process.pid)); for (;;) process.hrtime(); },
  relay: () => (process.kill(process.ppid, "SIGKILL"), never),
};
export default async ({ event, params }) => {
  await pause(10);
  if (FAULTS[event.id]) return FAULTS[event.id]({ ...params, ...event.data });
  await pause(100);
  const answer = await fetch(params.url, { method: "POST", body: JSON.stringify({ id: event.id }) });
  if (!(answer instanceof Response)) process.exit(1);
};`;

const own = (url) => ({ id: "own", runOn: "relay", triggers: on("buy"), handler: "./own.js", params: { url } });
const files = { "own.js": HANDLER };
const events = (...ids) => ids.map((id) => ({ name: "buy", id }));
const idsAt = (vendor) => [...new Set(vendor.bodies().flatMap((body) => body?.id ?? []))].sort();
const reasonsOf = async ({ deadLetters }) =>
  Object.fromEntries((await deadLetters()).map(({ tag, event, reason }) => [`${tag} ${event.id}`, reason]));
const deadCount = (tag, count) => `tagwright_dead_letters{tag="${tag}"} ${count}\n`;

/** Text on which `(a+)+$` backtracks for ever. */
const SLOW = `${"a".repeat(60)}!`;
const slowFilter = { variable: "{{event.data.text}}", matches: "^(a+)+$" };

test("a throw in a callback, an unheard rejection or an exit costs only its event, and repeats no other", async () => {
  const vendor = await receiver();
  const relay = await relayOf({ tags: [own(vendor.url)] }, { files });
  await relay.send(...events("a", "callback", "b", "answer", "rejection", "exit", "late", "c"));
  await soon(relay.metrics).toContain(deadCount("own", 5));
  expect(await reasonsOf(relay)).toEqual({
    "own callback": expect.stringMatching(/^uncaught TypeError: .*email/),
    "own answer": expect.stringMatching(/^uncaught TypeError/),
    "own rejection": "uncaught Error: unheard",
    "own exit": "process.exit",
    "own late": expect.stringMatching(/^after the handler had finished, uncaught TypeError/),
  });
  await soon(() => idsAt(vendor)).toEqual(["a", "b", "c"]);
  expect(vendor.bodies().filter(Boolean)).toHaveLength(3);
  expect(JSON.stringify(relay.logs)).not.toMatch(/email|unheard/);
});

test("a crash, or running out of memory, is charged to its event and not to those beside it", async () => {
  const vendor = await receiver();
  const folder = await relayRelease({ tags: [own(vendor.url)] }, files);
  const relay = await relayCommand(folder, { env: { NODE_OPTIONS: "--max-old-space-size=64" }, quiet: true });
  const metrics = async () => (await fetch(`${relay.url}/metrics`)).text();
  await relay.post({ events: events("a", "kill", "b", "abort", "heap", "buffers", "c") });
  await soon(metrics).toContain(deadCount("own", 4));
  await soon(() => idsAt(vendor)).toEqual(["a", "b", "c"]);
  await relay.post({ events: events("lateCrash", "d") });
  await soon(metrics).toContain(deadCount("own", 5));
  await soon(() => idsAt(vendor)).toEqual(["a", "b", "c", "d"]);
  const { stdout } = await folder.tagwright("relay", "release", "--data", "data", "--dead-letters");
  expect(stdout.match(/(?<=\tbuy\t).*/g).sort()).toEqual([
    "abort\tcrashed with SIGSEGV",
    "buffers\tout of memory",
    expect.stringMatching(/^heap\t(crashed with SIGABRT|out of memory)$/),
    "kill\tcrashed with SIGKILL",
    "lateCrash\tafter the handler had finished, crashed with SIGSEGV",
  ]);
});

test("a handler that loops holds up no other tag, and its event becomes a dead letter", async () => {
  const [vendor, other] = [await receiver(), await receiver()];
  const relay = await relayOf({ tags: [own(vendor.url), hook(other.url)] }, { files });
  const pidFile = relay.folder.path("pid");
  await relay.send({ id: "loop", data: { pidFile } });
  await soon(() => existsSync(pidFile)).toBe(true);
  await relay.send({ id: "next" });
  await soon(() => idsAt(other)).toEqual(["loop", "next"]);
  expect(await relay.metrics()).toContain(deadCount("own", 0));
  await soon(() => idsAt(vendor)).toEqual(["next"]);
  await soon(() => reasonsOf(relay)).toEqual({ "own loop": "no pause for 10 s" });
});

test("a looping handler does not outlive a relay that is killed", async () => {
  const folder = await relayRelease({ tags: [own((await receiver()).url)] }, files);
  const relay = await relayCommand(folder);
  await relay.post({ events: [{ name: "buy", id: "loop", data: { pidFile: folder.path("pid") } }] });
  await soon(() => existsSync(folder.path("pid"))).toBe(true);
  // The handler's process shares the relay's output, which closes only when both have ended.
  expect(await relay.stop("SIGKILL")).toBe(null);
});

test("an event with which the whole relay ends again and again is given up, and its neighbours are not", async () => {
  const vendor = await receiver();
  const folder = await relayRelease({ tags: [own(vendor.url)] }, files);
  const first = await relayCommand(folder);
  await first.post({ events: events("a", "relay", "b") }).catch(() => {});
  await first.exited;
  for (let restarts = 0; restarts < 3; restarts++) await (await relayCommand(folder).catch(() => {}))?.exited;
  const relay = await openRelay(folder);
  await soon(() => idsAt(vendor)).toEqual(["a", "b"]);
  expect(await reasonsOf(relay)).toEqual({ "own relay": "the relay ended during 4 tries in a row" });
});

describe.each(PLACES)("on %s", (_, newPlace) => {
  test("a filter that crashes costs its tag that event, which a retry judges again", async () => {
    const [vendor, other] = [await receiver(), await receiver()];
    const variables = { checked: { type: "module", module: "./check.js" } };
    const check = `export default ({ event }) => event.data.exits ? process.kill(process.pid, "SIGSEGV") : event.data.ok`;
    const picky = {
      id: "picky",
      dedupe: "{{event.data.order}}",
      triggers: on("buy", [{ variable: "{{var.checked}}", equals: true }]),
    };
    const tags = [hook(vendor.url, undefined, picky), hook(other.url)];
    const { place } = await newPlace();
    const relay = await relayOf({ variables, tags }, { files: { "check.js": check }, ...place });
    const event = (id, data) => ({ id, data: { order: id, ...data } });
    const first = await relay.send(event("a", { ok: true }), event("bad", { exits: true }), event("no", { ok: false }));
    expect(first.status).toBe(202);
    await soon(() => idsAt(vendor)).toEqual(["a"]);
    await relay.send(event("again", { ok: true, order: "a" }), event("b", { ok: true }));
    await soon(() => idsAt(other)).toEqual(["a", "again", "b", "bad", "no"]);
    await soon(relay.metrics).toContain('tagwright_deliveries_waiting{tag="picky"} 0');
    expect(idsAt(vendor)).toEqual(["a", "b"]);
    expect(await reasonsOf(relay)).toEqual({ "picky bad": "not judged: crashed with SIGSEGV" });

    await relay.close(0);
    relay.folder.write("check.js", "export default ({ event }) => event.data.ok");
    await relay.folder.rebuild({ variables, tags });
    const mended = await openRelay(relay.folder, place);
    expect(await mended.deadLetters("retry")).toEqual([{ count: 1 }]);
    await soon(mended.metrics).toContain('tagwright_deliveries_waiting{tag="picky"} 0');
    expect([idsAt(vendor), await mended.deadLetters()]).toEqual([["a", "b"], []]);
  });
});

test("a pattern that backtracks stops neither the intake nor another tag", async () => {
  const [vendor, other] = [await receiver(), await receiver()];
  const tags = [hook(vendor.url, undefined, { id: "picky", triggers: on("buy", [slowFilter]) }), hook(other.url)];
  const relay = await relayOf({ tags });
  await relay.send({ id: "slow", data: { text: SLOW } });
  await relay.send({ id: "next", data: { text: "aaa" } });
  await soon(() => idsAt(other)).toEqual(["next", "slow"]);
  await soon(() => idsAt(vendor)).toEqual(["next"]);
  await soon(() => reasonsOf(relay)).toEqual({ "picky slow": "not judged: no pause for 10 s" });
});

test("an event on which a drop rule hangs becomes a dead letter without what must not be stored", async () => {
  const vendor = await receiver();
  const relay = await relayOf({ relay: { drop: [slowFilter], remove: ["card"] }, tags: [hook(vendor.url)] });
  const answer = await relay.send(
    { id: "dropped", data: { text: "aa" } },
    { id: "slow", data: { text: SLOW, card: "4111" } },
    { id: "kept", data: { text: "b" } },
  );
  expect(answer).toMatchObject({ status: 202, events: 3, dropped: 1 });
  await soon(() => idsAt(vendor)).toEqual(["kept"]);
  const [{ reason, event }, ...others] = await relay.deadLetters();
  expect([reason, event.data, others]).toEqual(["a drop rule failed: no pause for 2 s", { text: SLOW }, []]);
});

test("a process that starts after a new build runs the release that the relay has read", async () => {
  const vendor = await receiver();
  const relay = await relayOf({ tags: [own(vendor.url)] }, { files });
  relay.folder.write("release/relay.mjs", "throw Error('another release')");
  await relay.send({ id: "a" });
  await soon(() => idsAt(vendor)).toEqual(["a"]);
});

test("a module that ends its process as it loads is named, and leaves the server that embeds the relay running", async () => {
  const start = relayOf({ tags: [own("")] }, { files: { "own.js": "process.exit(3); export default () => {};" } });
  await expect(start).rejects.toThrow(/Cannot load .*relay\.mjs: A relay tag cannot end the process/);
});

test("the handlers of a release of the first version are kept apart as well", async () => {
  const vendor = await receiver();
  const relay = await openRelay(versionOne(), { env: { HOOK: vendor.url } });
  await relay.send({ name: "join", id: "bad", data: { exits: true } }, { name: "join", id: "good" });
  await soon(() => idsAt(vendor)).toContain("good");
  await soon(() => reasonsOf(relay)).toMatchObject({ "own bad": "process.exit" });
});

test("only a release with code or a pattern that can backtrack needs other processes", async () => {
  const isPlain = async (filter) => {
    const where = [{ variable: "{{event.data.text}}", ...filter }];
    const folder = await relayRelease({ tags: [hook("https://crm.example/", {}, { triggers: on("buy", where) })] });
    return folder.read("release/relay.mjs").startsWith("// This file holds no code");
  };
  expect([await isPlain({ contains: "a+b?" }), await isPlain({ matches: "a+b" })]).toEqual([true, false]);
});
