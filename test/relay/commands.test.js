import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { isAbout } from "../../src/relay/person.ts";
import {
  bytesIn,
  hook,
  openRelay,
  PLACES,
  receiver,
  relayOf,
  relayRelease,
  SHOP,
  skipAhead,
  soon,
} from "../support/relay.js";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const idsAt = (vendor) => vendor.bodies().map(({ id }) => id);
const VISITOR = "3f1c9a52-7d0e-4b6a-9c41-52e8d7a0b1f3";

test.each([
  ["Ann@Shop.example", { data: { a: [{ b: " ANN@shop.example " }] } }, true],
  ["ann@shop.example", { state: { note: "Write to <ann@shop.example>." } }, true],
  ["ann@shop.example", { data: { "ann@shop.example": true } }, true],
  ["Ann@shop.example ", { data: { em: sha256("ann@shop.example").toUpperCase() } }, true],
  ["ann+x@shop.example", { page: { url: `${SHOP}/?to=ann%2Bx%40shop.example&odd=%zz` } }, true],
  ["ann@shop.example", { page: { referrer: `${SHOP}/?next=%2F%3Fto%3Dann%2540shop.example` } }, true],
  ["zoë@shop.example", { cookies: { who: "ZO%C3%8B%40shop.example" } }, true],
  ["ann@shop.example", { data: ["joann@shop.example", "jo.ann@shop.example", "ann@shop.example.org"] }, false],
  [VISITOR, { visitor: { id: VISITOR } }, true],
  [VISITOR, { visitor: { id: sha256(VISITOR) } }, true],
  ["1234567890.1700000000", { cookies: { _ga: "GA1.1.1234567890.1700000000" } }, true],
  ["7", { visitor: { id: "7" } }, true],
  ["7", { state: { user: { id: 7 } } }, true],
  ["7", { id: "7", visitor: { id: "77" }, data: { quantity: 7, item_id: "7" } }, false],
])("a person called %s is in %j: %s", (who, event, expected) => {
  expect(isAbout([who])(JSON.stringify(event))).toBe(expected);
});

describe.each(PLACES)("on %s", (_, newPlace) => {
  test("erases all that is stored for a person from the files of a running relay, and nothing of others", async () => {
    const answers = { dead: [400, {}, "no customer ann@shop.example"], held: new Promise(() => {}) };
    const vendor = await receiver(({ body }) => answers[body.id] ?? 503);
    const { place, files } = await newPlace();
    const relay = await relayOf({ relay: { hash: ["hidden"] }, tags: [hook(vendor.url)] }, place);
    await relay.send(
      { id: "raw", data: { email: "Ann@shop.example", mark: "of-ann" } },
      { id: "hashed", state: { hidden: "ann@shop.example", mark: "of-ann" } },
      { id: "dead", data: { email: "ann@shop.example", mark: "of-ann" } },
      { id: "other", data: { email: "joann@shop.example" } },
      { id: "held", data: { email: "ann@shop.example", mark: "of-ann" } },
    );
    const body = {
      events: [{ name: "buy", id: "visitor", data: { mark: "of-ann" } }],
      consent: { analytics_storage: true },
    };
    await relay.post(body, { cookie: `tw_visitor=${VISITOR}` });
    await soon(relay.deadLetters).toHaveLength(1);
    expect(bytesIn(files)).toContain("of-ann");

    expect(await relay.command({ erase: ["ann@shop.example"] })).toEqual([{ count: 4, waiting: 3, dead: 1 }]);
    expect(await relay.command({ erase: [VISITOR, "nobody@shop.example"] })).toEqual([
      { count: 1, waiting: 1, dead: 0 },
    ]);
    expect(bytesIn(files).match(/of-ann|\bann@shop/gi)).toBe(null);
    vendor.answer = undefined;
    await relay.send({ id: "later" });
    skipAhead(600_000);
    await soon(() => idsAt(vendor).sort()).toEqual(["later", "other"]);
    await soon(() => relay.command({ status: true })).toEqual([{ tag: "hook", waiting: 0, dead: 0, inRelease: true }]);
  });

  /** A relay whose release has renamed `hook`, for which one delivery waits and one is a dead letter. */
  async function afterRenaming() {
    const vendor = await receiver(({ body }) => (body.id === "dead" ? 400 : 500));
    const { place } = await newPlace();
    const before = await relayOf({ tags: [hook(vendor.url)] }, place);
    await before.send({ id: "waits" }, { id: "dead" });
    await soon(before.deadLetters).toHaveLength(1);
    await before.close(0);
    vendor.answer = undefined;
    await before.folder.rebuild({ tags: [hook(vendor.url, undefined, { id: "renamed" })] });
    return { vendor, relay: await openRelay(before.folder, place) };
  }

  test("shows what waits for a tag that is gone, and moves it to the tag's new id", async () => {
    const { vendor, relay } = await afterRenaming();
    expect(relay.logs).toMatchObject([{ level: "warn", tag: "hook", waiting: 1 }]);
    expect(await relay.metrics()).toContain('tagwright_deliveries_waiting{tag="hook"} 1');
    expect(await relay.command({ status: true })).toContainEqual({
      tag: "hook",
      waiting: 1,
      dead: 1,
      inRelease: false,
    });
    await expect(relay.command({ move: "hook", to: "typo" })).rejects.toThrow("Write one of: renamed");
    await expect(relay.command({ move: "typo", to: "renamed" })).rejects.toThrow('nothing for a tag "typo"');
    await expect(relay.command({ move: "renamed", to: "renamed" })).rejects.toThrow("still has the tag");

    expect(await relay.command({ move: "hook", to: "renamed" })).toEqual([{ count: 2, waiting: 1, dead: 1 }]);
    await soon(() => idsAt(vendor)).toEqual(["waits"]);
    expect(await relay.deadLetters()).toMatchObject([{ tag: "renamed", reason: "HTTP 400", event: { id: "dead" } }]);
  });

  test("gives up after 7 days on what waits for a tag that is gone, and can still move and retry it", async () => {
    const { vendor, relay } = await afterRenaming();
    skipAhead(6 * 864e5);
    await soon(() => relay.logs).toHaveLength(2);
    expect(await relay.deadLetters()).toHaveLength(1);
    const later = Date.now() + 864e5;
    Date.now.mockImplementation(() => later);
    await soon(relay.deadLetters).toContainEqual(
      expect.objectContaining({ reason: expect.stringMatching(/no such tag/) }),
    );
    expect(await relay.command({ move: "hook", to: "renamed" })).toEqual([{ count: 2, waiting: 0, dead: 2 }]);
    await relay.deadLetters("retry");
    await soon(() => idsAt(vendor).sort()).toEqual(["dead", "waits"]);
  });
});

test("refuses another container's or environment's folder by name, until it is told to adopt it", async () => {
  const vendor = await receiver(() => 500);
  const first = await relayOf({ id: 1001, tags: [hook(vendor.url)] });
  await first.send({ id: "waits" });
  await first.close(0);
  vendor.answer = undefined;
  const [other, data] = [await relayRelease({ id: 2002, tags: [hook(vendor.url)] }), first.folder.path("data")];
  const refusal = "belongs to container 1001 (production), and this release is of container 2002 (production)";
  await expect(openRelay(other, { data })).rejects.toThrow(refusal);
  const { code, stderr } = await other.tagwright("relay", "release", "--data", data, "--dead-letters", "discard");
  expect([code, stderr]).toEqual([1, expect.stringContaining(refusal)]);

  const adopter = await openRelay(other, { data, adopt: true });
  await soon(() => idsAt(vendor)).toEqual(["waits"]);
  await adopter.close(0);
  await expect(openRelay(first.folder)).rejects.toThrow("belongs to container 2002");
});

test("the commands say in words what they found, and refuse a wrong use", async () => {
  const relay = await relayOf({ tags: [hook((await receiver(() => 500)).url)] });
  await relay.send({ data: { email: "ann@shop.example" } }, {});
  const run = (...args) => relay.folder.tagwright("relay", "release", "--data", "data", ...args);
  expect((await run("--erase", "ann@shop.example")).stdout).toBe("Erased 1: 1 waiting delivery and no dead letters.\n");
  expect((await run("--status")).stdout).toBe("hook\t1 waiting\t0 dead\n");
  expect(await run("--erase", " ")).toMatchObject({ code: 1, stderr: expect.stringContaining("Name the person") });
  expect(await run("--move", "hook")).toMatchObject({ code: 2, stderr: expect.stringContaining("--to <new id>") });
});
