import { statSync } from "node:fs";
import { Redis } from "ioredis";
import Database from "libsql";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openQueue } from "../../src/relay/queue/open.ts";
import { project } from "../support/project.js";
import { freePort, redisServer, soon } from "../support/relay.js";

async function open(place) {
  const queue = await openQueue({ identity: "shop:1", delivers: true, warn() {}, ...place });
  onTestFinished(() => queue.close());
  return queue;
}

const delivery = (event, more) => ({ tag: "a:b/c", event, idKey: `id-${event}`, ...more });
const take = async (queue, most = 100) => queue.take("a:b/c", most);
const eventsOf = (deliveries) => deliveries.map(({ event }) => event);
const settleAll = async (queue, outcome) =>
  queue.settle(
    "a:b/c",
    (await take(queue, 300)).map(({ id }) => ({ id, ...outcome })),
  );

async function deadOf(queue) {
  const letters = [];
  for await (const letter of queue.deadLetters("a:b/c")) letters.push(letter);
  return letters;
}

describe.each([
  ["SQLite", async () => ({ data: project().path("new/data") })],
  ["Redis", async () => ({ redis: (await redisServer()).url })],
])("a queue on %s", (_, newPlace) => {
  test("lends out a tag's deliveries oldest first, each once, and forgets those that are done", async () => {
    const queue = await open(await newPlace());
    const odd = JSON.stringify({ text: "é😀 '\"\\\0\ud800" });
    await queue.add([delivery("1"), delivery(odd), delivery("3"), delivery("4", { tag: "other" })]);
    const first = await take(queue, 2);
    expect(eventsOf(first)).toEqual(["1", odd]);
    expect(eventsOf(await take(queue))).toEqual(["3"]);
    expect(await take(queue)).toEqual([]);
    await queue.settle("a:b/c", [{ id: first[0].id }, { id: first[1].id }]);
    expect(await queue.counts()).toEqual([
      { tag: "a:b/c", waiting: 1, dead: 0 },
      { tag: "other", waiting: 1, dead: 0 },
    ]);
  });

  test("knows a repeat by either key: in one call, in calls at once, and after delivery", async () => {
    const queue = await open(await newPlace());
    expect(await queue.add([delivery("1"), delivery("1"), delivery("2", { valueKey: "v" })])).toEqual([
      true,
      false,
      true,
    ]);
    expect(await Promise.all([queue.add([delivery("3")]), queue.add([delivery("3")])])).toEqual([[true], [false]]);
    await settleAll(queue, {});
    const again = [delivery("1"), delivery("4", { valueKey: "v" }), delivery("2", { valueKey: "w" })];
    expect(await queue.add(again)).toEqual([false, false, false]);
    expect(await take(queue)).toEqual([]);
  });

  test("holds a delivery back until its next try, and counts the tries", async () => {
    const queue = await open(await newPlace());
    await queue.add([delivery("late"), delivery("soon")]);
    const [late, early] = await take(queue);
    await queue.settle("a:b/c", [
      { id: late.id, retryAt: Date.now() + 3_600_000 },
      { id: early.id, retryAt: Date.now() + 20 },
    ]);
    expect(early.attempts).toBe(0);
    await soon(() => take(queue)).toEqual([{ ...early, attempts: 1 }]);
  });

  test("lists dead letters, and retries or discards them while still knowing their repeats", async () => {
    const queue = await open(await newPlace());
    const events = Array.from({ length: 230 }, (_, index) => `${index}`);
    await queue.add(events.map((event) => delivery(event)));
    await settleAll(queue, { reason: "HTTP 400" });
    const letters = await deadOf(queue);
    expect(eventsOf(letters).sort()).toEqual(events.toSorted());
    expect(letters[0]).toMatchObject({ tag: "a:b/c", reason: "HTTP 400", time: expect.any(Number) });

    expect(await queue.retryDead("a:b/c")).toBe(230);
    expect(await queue.counts()).toEqual([{ tag: "a:b/c", waiting: 230, dead: 0 }]);
    await settleAll(queue, { reason: "again" });
    expect(await queue.discardDead("a:b/c")).toBe(230);
    expect(await queue.counts()).toEqual([]);
    expect(await queue.add([delivery("7")])).toEqual([false]);
  });

  test("lends out no more bytes than it is asked for, but always one delivery", async () => {
    const queue = await open(await newPlace());
    await queue.add([..."123456"].map((digit) => delivery(digit.repeat(1000))));
    expect(await queue.take("a:b/c", 100, 1)).toHaveLength(1);
    expect(await queue.take("a:b/c", 100, 3000)).toHaveLength(3);
  });

  test("stores a dead letter that never waited, and counts a delivery's marks until it is settled", async () => {
    const queue = await open(await newPlace());
    await queue.add([delivery("1", { reason: "at once" }), delivery("2")]);
    expect(await deadOf(queue)).toMatchObject([{ event: "1", reason: "at once" }]);
    const [{ id }, ...others] = await take(queue);
    expect(others).toEqual([]);
    await queue.mark([id]);
    await queue.settle("a:b/c", [{ id, retryAt: Date.now() }]);
    await soon(() => take(queue)).toMatchObject([{ event: "2", marks: 0 }]);
  });

  test("keeps deliveries and keys when it is closed and opened again", async () => {
    const place = await newPlace();
    const queue = await open(place);
    await queue.add([delivery("1")]);
    await queue.close();
    await expect(queue.add([delivery("2")])).rejects.toThrow();
    const next = await open(place);
    expect(await next.add([delivery("1")])).toEqual([false]);
    expect(eventsOf(await take(next))).toEqual(["1"]);
  });

  test("refuses a newer schema by its version", async () => {
    const place = await newPlace();
    await (await open(place)).close();
    if (place.data) new Database(`${place.data}/queue.sqlite`).exec("PRAGMA user_version = 3");
    else {
      const client = new Redis(place.redis);
      await client.set("tagwright:shop%3A1:version", 3);
      client.disconnect();
    }
    await expect(open(place)).rejects.toThrow("has schema version 3, and this relay reads up to 2");
  });
});

test("keeps a second relay out of a data folder, and other users too", async () => {
  const place = { data: project().path("data") };
  await open(place);
  await expect(open(place)).rejects.toThrow("Another relay is using");
  expect(statSync(`${place.data}/queue.sqlite-wal`).mode & 0o077).toBe(0);
});

test("forgets an id after 7 days and a dedupe value after 90, and frees their room", async () => {
  vi.useFakeTimers({ toFake: ["Date", "setInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const place = { data: project().path("data") };
  const queue = await open(place);
  await queue.add([delivery("1"), delivery("2", { valueKey: "v" })]);
  vi.setSystemTime(Date.now() + 8 * 864e5);
  expect(await queue.add([delivery("1"), delivery("3", { valueKey: "v" })])).toEqual([true, false]);
  vi.setSystemTime(Date.now() + 83 * 864e5);
  vi.advanceTimersByTime(2000);
  expect(await queue.add([delivery("4", { valueKey: "v" })])).toEqual([true]);
  const keys = new Database(`${place.data}/queue.sqlite`).prepare("SELECT key FROM seen").pluck().all();
  expect(keys).toEqual(["id-4", "v"]);
});

test("names a place that cannot hold a queue, without a Redis password", async () => {
  const folder = project({ file: "", "bad/queue.sqlite": "not a database, but long enough to be read as one" });
  const port = await freePort();
  await expect(open({ data: folder.path("file") })).rejects.toThrow("Cannot open the queue in");
  await expect(open({ data: folder.path("bad") })).rejects.toThrow("not a database");
  await expect(open({ data: folder.path("none"), delivers: false })).rejects.toThrow("There is no queue in");
  await expect(open({ redis: "somewhere" })).rejects.toThrow("Write redis://host:6379");
  await expect(open({ redis: `redis://:hush@127.0.0.1:${port}` })).rejects.toThrow(
    `Cannot use Redis at 127.0.0.1:${port}: connect ECONNREFUSED`,
  );
});

test("shares the work between machines on one Redis, and keeps containers apart", async () => {
  const { url: redis } = await redisServer();
  const [one, two, other] = [await open({ redis }), await open({ redis }), await open({ redis, identity: "blog:1" })];
  await one.add([delivery("1"), delivery("2")]);
  expect(await two.add([delivery("1")])).toEqual([false]);
  expect(await take(other)).toEqual([]);
  expect(eventsOf([...(await take(two, 1)), ...(await take(one))])).toEqual(["1", "2"]);
});

test("warns of a Redis that would lose events in a crash, and fails on one that is full", async () => {
  const { url: redis } = await redisServer("--appendonly", "no");
  const warn = vi.fn();
  const queue = await open({ redis, warn });
  expect(warn).toHaveBeenCalledWith(expect.stringContaining("Set appendonly yes"));
  const client = new Redis(redis);
  await client.config("SET", "maxmemory", "1");
  client.disconnect();
  await expect(queue.add([delivery("1")])).rejects.toThrow("OOM");
  await expect(queue.check()).rejects.toThrow("OOM");
});
