import { describe, expect, test, vi } from "vitest";
import { argumentsOf, fakeTime, INSTANTLY, on, PAGE_VIEW, stage, state, stub, tag } from "../support/stage.js";

const ADS = { consent: ["ads"] };
const ad = (keys) => tag("ad", on("e"), { ...ADS, show: "{{data.n}}", ...keys });
const loader = tag("loader", INSTANTLY, ADS);
const event = (n) => ({ event: "e", n });
const update = (ads) => argumentsOf("consent", "update", { ads });
const byDefault = (ads, keys) => argumentsOf("consent", "default", { ads, ...keys });
const [GRANT, DENY] = [update("granted"), update("denied")];

/** What fires for these pushes. */
function firedFor(tags, ...messages) {
  const { push, fired } = stage(tags);
  push(...messages);
  return fired();
}

describe("a choice", () => {
  test.each([
    ["words", ({ ddm }, granted) => ddm.consent({ ads: granted ? "granted" : "denied" })],
    ["booleans", ({ ddm }, ads) => ddm.consent({ ads })],
    ["gtag", ({ push }, granted) => push(granted ? GRANT : DENY)],
  ])("is made with %s, and the latest wins", (_, choose) => {
    const page = stage([ad()]);
    [true, false, true].forEach((granted, n) => {
      choose(page, granted);
      page.push(event(n));
    });
    expect(page.fired()).toEqual(["ad:0", "ad:2"]);
  });

  test.each(["yes", "false", 1, null, {}])("of %j grants nothing", (value) => {
    expect(firedFor([loader], update(value))).toEqual([]);
  });

  test("must grant every purpose of a tag, and leaves the other purposes as they were", () => {
    const { ddm, push, fired } = stage([ad({ consent: ["ads", "stats"] }), tag("free", on("e"), { consent: [] })]);
    push(event(1), GRANT);
    expect(fired()).toEqual(["free"]);
    ddm.consent({ stats: true, other: false });
    expect(fired()).toEqual(["ad:1"]);
  });

  test("is never stored, nor is anything else for a tag that lacks it", () => {
    const { ddm, push, storage, session } = stage([ad({ per: "session", firingAmount: 1, dedupe: "{{data.n}}" })]);
    push(event(1), DENY, event(2));
    ddm.consent({ stats: true });
    expect([storage.length, session.length, ddm.has("ads")]).toEqual([0, 0, false]);
  });

  test("reaches a container that loads later", () => {
    const { push, load, fired } = stage();
    push(DENY, event(1), GRANT, event(2));
    load({ id: 2, tags: [ad(), loader] }).render();
    expect(fired()).toEqual(["loader", "ad:2"]);
  });
});

describe("while undecided", () => {
  test("firings are held with the values of their moment, and released once", () => {
    const handler = vi.fn();
    const { push, navigate, fired } = stage([ad({ handler, urls: [{ path: "/p/:sku" }] })], { url: "/p/a" });
    const message = { ...event(1), items: ["a"] };
    push(message, event(2));
    message.items.push("later");
    navigate("/cart");
    expect(fired()).toEqual([]);
    push(GRANT, GRANT);
    expect(fired()).toEqual(["ad:1", "ad:2"]);
    expect(handler.mock.calls[0][0]).toMatchObject({
      event: { data: { items: ["a"] } },
      page: { path: "/p/a", params: { sku: "a" } },
      count: 1,
    });
  });

  test("they are released in the order of their events, after the loaders", () => {
    const tags = [ad({ id: "b", priority: 2 }), ad({ id: "a", priority: 1 }), loader];
    expect(firedFor(tags, event(1), event(2), GRANT)).toEqual(["loader", "a:1", "b:1", "a:2", "b:2"]);
  });

  test("the tags of one event agree on its id, which a template may first ask for at the grant", () => {
    const events = [];
    const handler = (context) => events.push(context.event);
    firedFor([ad({ handler }), ad({ id: "other", handler })], event(1), GRANT);
    expect(events).toHaveLength(2);
    expect(events[0]).toBe(events[1]);
  });

  test("a grant from a handler keeps that order", () => {
    const grants = tag("grants", on("accept"), { handler: ({ dataLayer }) => dataLayer.consent({ ads: true }) });
    const tags = [grants, ad({ triggers: [on("*", { where: [{ variable: "{{data.n}}" }] })] }), loader];
    expect(firedFor(tags, event(1), { event: "accept", n: 2 })).toEqual(["grants", "loader", "ad:1", "ad:2"]);
  });

  test("they count when released, so a limit keeps the first", () => {
    expect(firedFor([ad({ firingAmount: 2 })], event(1), event(2), event(3), GRANT, event(4))).toEqual([
      "ad:1",
      "ad:2",
    ]);
  });

  test("at most 1,000 are held, and each drop is reported", () => {
    const { push, fired, faults } = stage([ad()]);
    for (let n = 1; n <= 1003; n++) push(event(n));
    push(GRANT);
    const released = fired();
    expect([released.length, released[0], faults.length]).toEqual([1000, "ad:1", 3]);
  });

  test("a round with no occurrence just waits, and is judged at the grant", () => {
    const tags = [tag("still", state("n"), { ...ADS, show: "{{data.n}}" }), tag("gone", state("n", { value: 1 }), ADS)];
    expect(firedFor(tags, { n: 1 }, { n: 2 }, GRANT)).toEqual(["still:2"]);
  });

  test("a loader whose page has been left does not fire at the grant, but on the return", () => {
    const { push, navigate, fired } = stage([{ ...loader, urls: [{ path: "/" }] }]);
    navigate("/other");
    push(GRANT);
    expect(fired()).toEqual([]);
    navigate("/");
    expect(fired()).toEqual(["loader"]);
  });

  test("an instantly that waits takes no occurrence from the round after it", () => {
    const tags = [tag("t", [INSTANTLY, on("a"), on("b")], { ...ADS, show: "{{event.name}}" })];
    expect(firedFor(tags, { event: "a" }, GRANT, { event: "b" })).toEqual(["t:", "t:b"]);
  });

  test("a veto is judged at the firing's own moment, and a loader's at the grant", () => {
    const except = [state("staff")];
    const tags = [ad({ except }), { ...loader, except }];
    const messages = [{ ...event(1), staff: true }, { ...event(2), staff: null }, { staff: true }, GRANT];
    expect(firedFor(tags, ...messages)).toEqual(["ad:2"]);
  });
});

describe("a denial", () => {
  test("drops what is held, uncounted, and what happens during it", () => {
    expect(firedFor([ad({ firingAmount: 1 })], event(1), DENY, event(2), GRANT, event(3))).toEqual(["ad:3"]);
  });

  test("of one purpose drops firings that still wait for another", () => {
    const both = argumentsOf("consent", "update", { ads: true, stats: true });
    expect(firedFor([ad({ consent: ["ads", "stats"] })], event(1), DENY, both)).toEqual([]);
  });

  test("leaves no occurrence in a round", () => {
    const tags = [tag("t", [on("a"), on("b")], ADS)];
    expect(firedFor(tags, DENY, { event: "a" }, GRANT, { event: "b" })).toEqual([]);
  });

  test("lets a loader and a condition wait for a change of mind, and fire once", () => {
    const tags = [loader, tag("state", state("n"), ADS)];
    expect(firedFor(tags, DENY, { n: 1 }, GRANT, DENY, GRANT)).toEqual(["loader", "state"]);
  });

  test("by a released handler stops the firings behind it", () => {
    const tags = [ad({ handler: ({ dataLayer }) => dataLayer.consent({ ads: false }) })];
    expect(firedFor(tags, event(1), event(2), GRANT, GRANT)).toEqual(["ad:1"]);
  });

  describe.each([
    ["idle", { run: "idle" }],
    ["after", { after: ["library"] }],
  ])("while a firing is delayed by %s", (_, keys) => {
    const firedAround = async (tags, during) => {
      fakeTime();
      const whenIdle = (task) => clearTimeout.bind(null, setTimeout(task, 50));
      const library = tag("library", INSTANTLY, { handler: () => new Promise((done) => setTimeout(done, 50)) });
      const { push, fired } = stage([library, ...tags.map((each) => ({ ...each, ...keys }))], { host: { whenIdle } });
      push(GRANT, event(1), ...during);
      await vi.advanceTimersByTimeAsync(100);
      const first = fired().slice(1);
      push(GRANT);
      await vi.advanceTimersByTimeAsync(100);
      return [first, fired()];
    };

    test("drops it, and lets a loader wait for the next grant", async () => {
      expect(await firedAround([ad(), loader], [DENY])).toEqual([[], ["loader"]]);
    });

    test("does not make a loader fire twice", async () => {
      expect(await firedAround([loader], [DENY, GRANT])).toEqual([["loader"], []]);
    });
  });
});

describe("a default", () => {
  const US = { region: ["US"] };

  test.each([
    ["of granted grants", [byDefault("granted"), event(1)], ["ad:1"]],
    ["of granted releases what is held", [event(1), byDefault("granted")], ["ad:1"]],
    ["of denied holds", [byDefault("denied"), event(1)], []],
    ["of denied drops nothing", [event(1), byDefault("denied"), event(2), GRANT], ["ad:1", "ad:2"]],
    ["never overrides a denial", [DENY, byDefault("granted"), event(1)], []],
    ["never overrides a grant", [GRANT, byDefault("denied"), event(1)], ["ad:1"]],
    ["for a region never grants", [byDefault("granted", US), event(1)], []],
    ["that denies a region withholds a general grant", [byDefault("denied", US), byDefault("granted"), event(1)], []],
    ["for a region leaves the visitor to grant", [byDefault("denied", US), event(1), GRANT], ["ad:1"]],
  ])("%s", (_, messages, expected) => {
    expect(firedFor([ad()], ...messages)).toEqual(expected);
  });
});

describe("queued consent", () => {
  const tags = [ad(), tag("view", PAGE_VIEW, ADS), loader];

  test.each([
    ["a late grant lets start-up run in its order", [event(1), GRANT], ["loader", "view", "ad:1"]],
    ["a late denial stops all of it", [GRANT, event(1), DENY], []],
    ["a late denial beats a default", [byDefault("granted"), event(1), DENY], []],
    ["an event during a denial stays dropped", [DENY, event(1), GRANT, event(2)], ["loader", "view", "ad:2"]],
  ])("%s", (_, dataLayer, expected) => {
    expect(stage(tags, { globals: { dataLayer } }).fired()).toEqual(expected);
  });

  test("in the array governs the stub's events", () => {
    const _ddm = stub();
    _ddm.trigger("e");
    expect(stage(tags, { globals: { _ddm, dataLayer: [GRANT, { event: "other" }, DENY] } }).fired()).toEqual([]);
  });

  test("what a queued denial dropped is not released by a later grant", () => {
    const { push, fired } = stage(tags, { globals: { dataLayer: [GRANT, event(1), DENY] } });
    push(GRANT);
    expect(fired()).toEqual(["loader"]);
  });
});
