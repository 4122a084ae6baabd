import { expect, test, vi } from "vitest";
import { checkManifest } from "../../../src/authoring/index.ts";
import { problemsOf, tag } from "../../support/checking.js";
import { project } from "../../support/project.js";
import { forSeeds } from "../../support/random.js";
import { randomSignal } from "../../support/random-tags.js";
import { fakeTime, settled, stage } from "../../support/stage.js";

/** Tags from so few words that their triggers, exceptions and rules often clash. */
function clashingTags(random) {
  const sometimes = (probability, make) => (random.chance(probability) ? make() : undefined);
  const value = () => random.pick([0, 1, "1", "gold", true]);
  const match = () => ({
    ...random.pick([
      {},
      { value: value() },
      { value: "gold.*" },
      { equals: value() },
      { in: [value(), value()] },
      { [random.pick(["gt", "gte", "lt", "lte"])]: random.int(0, 1) },
      { startsWith: "go" },
      { exists: random.chance() },
    ]),
    reverse: sometimes(0.25, () => true),
  });
  const where = () => sometimes(0.25, () => random.list(1, 2, () => ({ variable: "{{data.a}}", ...match() })));
  const event = () => ({ type: "event", name: random.pick(["x", "y"]), where: where() });
  const trigger = () =>
    random.pick([
      () => ({ ...event(), reverse: sometimes(0.3, () => true) }),
      () => ({ type: "datalayer", name: "a", ...match() }),
      () => ({ type: "variable", name: "{{data.a}}", ...match() }),
      () => ({ type: random.pick(["pageView", "instantly"]), reverse: sometimes(0.1, () => true) }),
      () => ({ type: "timer", interval: 50, limit: sometimes(0.5, () => random.int(0, 2)) }),
      () => ({ type: random.pick(["anyOf", "sequence"]), triggers: [event(), event()] }),
    ])();
  const rule = () => ({
    ...random.pick([{ path: "/*" }, { path: "/:part" }, { path: '/:"my-part"' }, { path: "/sale/*" }, { url: "sale" }]),
    reverse: sometimes(0.3, () => true),
  });
  return random.list(20, 20, (index) => {
    const triggers = random.list(1, 3, trigger);
    return {
      id: `t${index}`,
      triggers,
      except: sometimes(0.4, () => [random.chance(0.7) ? random.pick(triggers) : trigger()]),
      urls: sometimes(0.4, () => random.list(1, 2, rule)),
      firingAmount: sometimes(0.1, () => random.int(0, 1)),
      after: index ? sometimes(0.1, () => [`t${random.int(0, index - 1)}`]) : undefined,
      params: {
        show: `{{${random.pick(["event.data", "page.params.part", "page.params.my-part", "page.params.rest"])}}}`,
      },
    };
  });
}

test("no tag that fires is told that it never can, and no placeholder with a value that it is always empty", async () => {
  const { path, write } = project({ "handler.js": "export default () => {};" });
  const seen = { warned: 0, fired: 0 };
  fakeTime();
  await forSeeds(40, async (random) => {
    const tags = JSON.parse(JSON.stringify(clashingTags(random)));
    write("manifest.json", { id: 1, tags: tags.map((each) => ({ ...each, handler: "./handler.js" })) });
    const { problems } = await checkManifest(path("manifest.json"));
    expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);

    const { ddm, navigate, fired, manager } = stage(tags);
    for (const [name, ...args] of random.list(80, 80, () => randomSignal(random))) {
      if (name === "navigate") navigate(...args);
      else ddm[name](...args);
      vi.advanceTimersByTime(20);
      await settled();
    }
    const firings = fired().map((each) => each.split(":"));
    manager.dispose();

    for (const { place, message } of problems) {
      const written = tags[place[1]];
      const own = firings.filter(([id]) => id === written.id);
      const wrong = message.includes("always empty") ? own.filter(([, shown]) => shown) : own;
      if (!/can never fire|always empty/.test(message)) continue;
      expect(wrong, `${message} ${JSON.stringify(written)}`).toEqual([]);
      seen.warned++;
    }
    seen.fired += firings.length;
  });
  expect(Math.min(seen.warned, seen.fired)).toBeGreaterThan(100);
});

test("a browser tag may wait for a server tag", async () => {
  const tags = [tag({ runOn: "server", template: "request" }), tag({ id: "b", after: ["a"] })];
  expect(await problemsOf({ tags })).toEqual([]);
});

test("a wait that ends in some environments only is told of the others", async () => {
  const tags = [tag({ environments: ["production"] }), tag({ id: "b", after: ["a"] })];
  expect(await problemsOf({ environments: { production: {}, staging: {} }, tags })).toEqual([
    expect.stringMatching(/^tags.1.after.0 warning: in "staging" this tag waits for "a"/),
  ]);
});

test.each([
  ["^/shop|/cart", 0],
  ["^/(shop|cart)", 1],
])("the url %s is told %i times that it can never match", async (url, count) => {
  expect(await problemsOf({ tags: [tag({ urls: [{ url }] })] })).toHaveLength(count);
});
