import { expect, test } from "vitest";
import {
  bytesIn,
  freePort,
  hook,
  openRelay,
  receiver,
  redisServer,
  relayOf,
  sentinelOf,
  skipAhead,
  soon,
  versionOne,
} from "../support/relay.js";

const idsAt = (vendor) => [...new Set(vendor.bodies().map(({ id }) => id))].sort();

async function primaryAndReplica() {
  const quick = ["--repl-diskless-sync-delay", 0];
  const primary = await redisServer(...quick);
  const replica = await redisServer(...quick, "--replicaof", "127.0.0.1", primary.port);
  await soon(() => primary.say("info", "replication")).toContain("state=online");
  await soon(() => replica.say("info", "replication")).toContain("master_link_status:up");
  return [primary, replica];
}

/** Accepts an event that the vendor refuses for now, lets `failOver` happen, and expects the relay to carry on. */
async function expectToFollow(redis, failOver) {
  const vendor = await receiver(() => 503);
  const relay = await relayOf({ tags: [hook(vendor.url)] }, { redis });
  expect((await relay.send({ id: "before" })).status).toBe(202);
  await failOver();
  await soon(async () => (await relay.send({ id: "after" })).status).toBe(202);
  vendor.answer = undefined;
  await soon(() => idsAt(vendor)).toEqual(["after", "before"]);
  expect((await relay.get("/healthz")).status).toBe(200);
  return relay;
}

test("follows a planned failover, and starts from an address that has become a replica", async () => {
  const [primary, replica] = await primaryAndReplica();
  const relay = await expectToFollow(primary.url, async () => {
    await primary.say("failover");
    await soon(() => replica.say("info", "replication")).toContain("role:master");
  });
  await soon(() => primary.say("info", "replication")).toContain("master_link_status:up");
  const second = await openRelay(relay.folder, { redis: primary.url });
  expect(await second.send({ id: "after" }, { id: "new" })).toMatchObject({ queued: 1, repeats: 1 });
});

test.each([
  ["has died", "SIGKILL"],
  ["has stopped answering", "SIGSTOP"],
])("goes on with the replica that is promoted when the primary %s", async (_, signal) => {
  const [primary, replica] = await primaryAndReplica();
  await expectToFollow(primary.url, async () => {
    process.kill(primary.pid, signal);
    await replica.say("replicaof", "no", "one");
  });
});

test("follows Sentinel, and names a Sentinel that is given as a Redis", async () => {
  const [primary] = await primaryAndReplica();
  const sentinel = await sentinelOf(primary);
  const { folder } = await expectToFollow(sentinel.url, () => primary.stop());
  await expect(openRelay(folder, { redis: `redis://127.0.0.1:${sentinel.port}` })).rejects.toThrow("redis+sentinel://");
  await expect(openRelay(folder, { redis: `${sentinel.url}-typo` })).rejects.toThrow("Cannot use Redis at 127.0.0.1");
});

test("refuses a Cluster at the start", async () => {
  const { url: redis } = await redisServer("--cluster-enabled", "yes", "--cluster-port", await freePort());
  await expect(relayOf({ tags: [hook("https://crm.example/")] }, { redis })).rejects.toThrow("is a Cluster");
});

test("refuses new events before Redis is too full to drain", async () => {
  const [vendor, { url: redis }] = [await receiver(() => 503), await redisServer("--maxmemory", "12mb")];
  const { send } = await relayOf({ relay: { rateLimit: 1e6 }, tags: [hook(vendor.url)] }, { redis });
  const [accepted, data] = [[], { text: "x".repeat(200_000) }];
  while ((await send({ id: `${accepted.length}`, data })).status === 202) accepted.push(`${accepted.length}`);
  expect(accepted.length).toBeGreaterThan(10);
  vendor.answer = undefined;
  await soon(() => idsAt(vendor)).toEqual(accepted.sort());
  await soon(async () => (await send({ data })).status).toBe(202);
});

test("a queue of version 1 opens whole, and Redis's files then lose what has been delivered", async () => {
  const [folder, vendor] = [versionOne(), await receiver()];
  const redis = await redisServer("--dir", folder.dir, "--rdbcompression", "no");
  const relay = await openRelay(folder, { redis: redis.url, env: { HOOK: vendor.url } });
  skipAhead(600_000);
  await soon(() => idsAt(vendor)).toEqual(["wait-1", "wait-2"]);
  expect(await relay.deadLetters()).toMatchObject([{ event: { id: "dead-1" } }]);
  expect(await redis.say("get", "tagwright:%3A1%3Aproduction:version")).toBe("2");
  await soon(() => bytesIn(folder.path("appendonlydir")).match(/(done|dead)-\d+@/g)).toEqual(["dead-1@"]);
});
