import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { relayFiles } from "../../src/build/relay-module.ts";
import { openRelay, receiver, redisServer, soon } from "../support/relay.js";
import { SHOP } from "./shop.js";
import { SITE, written } from "./written.js";

const QUEUES = {
  SQLite: async ({ path }) => ({ data: path("relay-data") }),
  async Redis({ json }) {
    const { url } = await redisServer();
    const redis = new Redis(url);
    for (const command of json("redis.json")) await redis.call(...command);
    redis.disconnect();
    return { data: undefined, redis: url };
  },
};

const rebuilt = await relayFiles((await loadManifest(SITE)).loaded, "production");

describe.each([
  ["the released relay.mjs", () => {}],
  ["one that is built today", ({ write }) => rebuilt.map(([name, code]) => write(`release/${name}`, code))],
])("today's relay, with %s,", (_, prepare) => {
  async function start(placeIn = async () => ({})) {
    const folder = written();
    prepare(folder);
    // Deliveries and the ids that have been seen expire, so the relay runs on the day of its files.
    vi.useFakeTimers({ toFake: ["Date"], now: folder.soonAfter, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    const vendor = await receiver();
    const relay = await openRelay(folder, { ...(await placeIn(folder)), env: { HOOK: vendor.url } });
    const { post } = folder.json("visit.json");
    const [cookie] = folder.json("written.json").cookies;
    const send = (changes) => {
      const events = post.body.events.map((event) => ({ ...event, ...changes }));
      return relay.post(JSON.stringify({ ...post.body, events }), { origin: SHOP, "content-type": post.type, cookie });
    };
    return { vendor, relay, send, event: post.body.events[0], visitor: cookie.split("=")[1] };
  }

  const bodyFor = (order, visitor) => ({ order, tier: "gold", path: "/thanks", title: "Thanks", visitor });

  test("delivers what a released container sends, and knows the visitor's released cookie", async () => {
    const { vendor, send, event, visitor } = await start();
    expect(await send()).toMatchObject({ status: 202, events: 1, dropped: 0, queued: 1, repeats: 0 });
    await soon(vendor.bodies).toEqual([bodyFor("T1", visitor)]);
    expect(vendor.requests[0].headers["idempotency-key"]).toBe(event.id);
  });

  test.each(Object.keys(QUEUES))("takes over a released %s queue whole", async (name) => {
    const { vendor, relay, send } = await start(QUEUES[name]);
    const delivered = () => vendor.bodies().sort((a, b) => a.order.localeCompare(b.order));
    const bodies = (...orders) => orders.map((order) => bodyFor(order, expect.stringMatching(/^[\w-]{36}$/)));
    await soon(delivered).toEqual(bodies("W1", "W2", "W3"));

    // S1 was delivered by the release, which noted both its id and its `dedupe` value.
    expect(await send({ id: "id-S1", data: { order: "other" } })).toMatchObject({ queued: 0, repeats: 1 });
    expect(await send({ id: "other", data: { order: "S1" } })).toMatchObject({ queued: 0, repeats: 1 });

    expect(await relay.deadLetters()).toMatchObject([{ tag: "crm", reason: "HTTP 404", event: { id: "id-D1" } }]);
    await relay.deadLetters("retry");
    await soon(delivered).toEqual(bodies("D1", "W1", "W2", "W3"));
    expect(await relay.deadLetters()).toEqual([]);
  });
});
