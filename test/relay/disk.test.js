import fs, { readdirSync, statSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import Database from "libsql";
import { expect, onTestFinished, test, vi } from "vitest";
import { openQueue } from "../../src/relay/queue/open.ts";
import { project } from "../support/project.js";
import {
  bytesIn,
  hook,
  openRelay,
  receiver,
  relayCommand,
  relayOf,
  relayRelease,
  skipAhead,
  soon,
  versionOne,
} from "../support/relay.js";

const sizeOf = (folder) =>
  readdirSync(folder).reduce(
    (sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  );

/** For this test, each folder seems to lie alone on a disk of that many bytes. */
function useDiskOf(size) {
  const spy = vi.spyOn(fs, "statfsSync");
  spy.mockImplementation((folder) => ({ bsize: 1, blocks: size, bavail: size - sizeOf(folder) }));
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

const idsAt = (vendor) => [...new Set(vendor.bodies().map(({ id }) => id))].sort();
const text = (length) => ({ text: "x".repeat(length) });

async function open(data) {
  const queue = await openQueue({ identity: "shop:1", delivers: true, warn() {}, data });
  onTestFinished(() => queue.close());
  return queue;
}

test("refuses new events while the disk still has room to drain, and takes them again when it has", async () => {
  useDiskOf(12_000_000);
  const vendor = await receiver(() => 503);
  const { send, get, folder } = await relayOf({ relay: { rateLimit: 1e6 }, tags: [hook(vendor.url)] });
  const accepted = [];
  for (const length of [300_000, 10_000]) {
    while ((await send({ id: `${accepted.length}`, data: text(length) })).status === 202) {
      accepted.push(`${accepted.length}`);
      // A fifth of the disk is the reserve.
      expect(statSync(folder.path("data/queue.sqlite")).size).toBeLessThan(9_600_000);
    }
  }
  expect(accepted.length).toBeGreaterThan(20);
  expect(await (await get("/healthz")).json()).toEqual({ status: "unavailable", cause: "ENOSPC" });

  vendor.answer = undefined;
  skipAhead(600_000);
  await soon(() => idsAt(vendor)).toEqual(accepted.sort());
  await soon(() => statSync(folder.path("data/queue.sqlite")).size).toBeLessThan(1_000_000);
  await soon(async () => (await send({ data: text(300_000) })).status).toBe(202);
});

test("drains on a disk that takes no more bytes at all, and sends nothing twice meanwhile", async () => {
  const vendor = await receiver(() => 503);
  const folder = await relayRelease({ relay: { rateLimit: 1e6 }, tags: [hook(vendor.url)] });
  // A limit on the size of files makes real writes fail, and needs no privilege.
  const relay = await relayCommand(folder, { wrapper: ["sh", "-c", 'ulimit -f 1000; exec "$@"', "sh"] });
  const accepted = [];
  for (let refusals = 0; refusals < 5; ) {
    const events = Array.from({ length: 10 }, () => ({ name: "buy", id: crypto.randomUUID(), data: text(1000) }));
    if ((await relay.post({ events })).status === 202) accepted.push(...events.map(({ id }) => id));
    else refusals++;
  }
  expect(accepted.length).toBeGreaterThan(128);
  vendor.answer = undefined;
  await soon(() => idsAt(vendor)).toEqual(accepted.sort());
  expect(await relay.stop("SIGTERM")).toBe(0);
  expect(vendor.bodies()).toHaveLength(accepted.length);
});

test("no byte of a delivered event stays in the files of a running queue, though its neighbours do", async () => {
  const data = project().path("data");
  const queue = await open(data);
  // Rows of many sizes that go in no order make SQLite move the others between its pages.
  const eventOf = (n) => `person${n}@${"x".repeat(100 + ((n * 7919) % 900))}person${n}@`;
  await queue.add(Array.from({ length: 5000 }, (_, n) => ({ tag: "a", event: eventOf(n), idKey: `${n}` })));
  const all = await queue.take("a", 5000);
  const delivered = new Set(Array.from({ length: 4000 }, (_, n) => (n * n * 10 + n * 2713) % 5000));
  await Promise.all([...delivered].map((n) => queue.settle("a", [{ id: all[n].id }])));
  const readable = () =>
    new Set(
      bytesIn(data)
        .match(/(?<=person)\d+(?=@)/g)
        .map(Number),
    );
  await soon(() => [...readable()].filter((n) => delivered.has(n))).toEqual([]);
  await queue.close();
  const database = new Database(join(data, "queue.sqlite"));
  expect(database.prepare("PRAGMA integrity_check").pluck().all()).toEqual(["ok"]);
  const kept = all.filter((_, n) => !delivered.has(n)).map(({ event }) => event);
  expect(database.prepare("SELECT event FROM deliveries ORDER BY id").pluck().all()).toEqual(kept);
});

test("a delivery that is erased while it is being sent is not settled in the name of the next", async () => {
  const queue = await open(project().path("data"));
  await queue.add([{ tag: "a", event: "1", idKey: "1" }]);
  const [{ id }] = await queue.take("a", 1);
  await queue.erase(() => true);
  await queue.add([{ tag: "a", event: "2", idKey: "2" }]);
  await queue.settle("a", [{ id }]);
  expect(await queue.take("a", 1)).toMatchObject([{ event: "2" }]);
});

test("a folder of version 1 opens whole, loses what it kept of delivered events, and gets an owner", async () => {
  const [folder, vendor] = [versionOne(), await receiver()];
  const run = (...args) => folder.tagwright("relay", "release", "--data", "data", ...args);
  expect(bytesIn(folder.path("data"))).toMatch(/done-\d+@example/);
  expect((await run("--status")).stdout).toContain("hook\t2 waiting\t1 dead");

  const relay = await openRelay(folder, { env: { HOOK: vendor.url } });
  expect(bytesIn(folder.path("data")).match(/done-\d+@/g)).toBe(null);
  skipAhead(600_000);
  await soon(() => idsAt(vendor)).toEqual(["wait-1", "wait-2"]);
  expect(await relay.deadLetters()).toMatchObject([{ event: { id: "dead-1" }, reason: "HTTP 400" }]);
  await relay.close(0);
  await expect(open(folder.path("data"))).rejects.toThrow("belongs to container 1 (production)");
});

test("erases a person from a folder of version 1 that no newer relay has opened", async () => {
  const folder = versionOne();
  const { stdout } = await folder.tagwright("relay", "release", "--data", "data", "--erase", "wait-1@example.com");
  expect(stdout).toContain("Erased 1:");
  expect(new Set(bytesIn(folder.path("data")).match(/\w+-\d+(?=@)/g))).toEqual(new Set(["wait-2", "dead-1"]));
});
