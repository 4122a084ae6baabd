// Random manifests and signals over a small vocabulary, so that they meet often.

const EVENTS = ["x", "y", "cart.add", "cart.item.add"];
const PATTERNS = [...EVENTS, "cart.*", "cart.**"];
const PATHS = ["a", "b", "user.id", "user.tier"];
const VALUES = [0, 1, "1", "", "gold", "golden", true, null];
const PAGES = ["/", "/sale", "/sale/cart"];

const sometimes = (random, probability, make) => (random.chance(probability) ? make() : undefined);
const match = (random) => ({
  value: random.pick([undefined, ".*", "gold", "gold.*", 1, "0|1", true]),
  reverse: random.chance(0.25),
});
const condition = (random) =>
  random.chance(0.2)
    ? { type: "event", name: random.pick(PATTERNS), reverse: true }
    : { type: "datalayer", name: random.pick(PATHS), ...match(random) };
const occurrence = (random) => ({
  ...(random.chance(0.15) ? { type: "pageView" } : { type: "event", name: random.pick(PATTERNS) }),
  where: sometimes(random, 0.2, () => [{ variable: `{{data.${random.pick(PATHS)}}}`, ...match(random) }]),
});
const trigger = (random) => (random.chance(0.55) ? occurrence : condition)(random);

/** Tags with no handler. Each is to log its `params.show`, and to raise the event in its `params.raise`. */
export const randomTags = (random, least = 4) =>
  random.list(least, least + 8, (index) => {
    const triggers = random.list(1, random.pick([1, 2, 3]), () => trigger(random));
    const consent = sometimes(random, 0.3, () => ["ads"]);
    const raise = triggers.every(({ type, reverse }) => type === "event" && !reverse) && random.chance(0.4);
    if (!raise && random.chance(0.15)) triggers.splice(0, random.int(0, 1), { type: "instantly" });
    return {
      id: `t${index}`,
      triggers,
      consent,
      urls: sometimes(random, 0.3, () =>
        random.list(1, 2, () => ({
          ...random.pick([{ url: "/sale" }, { url: "cart" }, { path: "/" }, { path: "/sale" }]),
          reverse: random.chance(0.3),
        })),
      ),
      except: sometimes(random, 0.2, () => [trigger(random)]),
      priority: sometimes(random, 0.5, () => random.int(1, 3)),
      firingAmount: sometimes(random, raise ? 1 : 0.3, () => random.int(0, 3)),
      params: { show: "{{event.name}}:{{data.a}}:{{page.path}}", raise: raise ? random.pick(EVENTS) : undefined },
    };
  });

/** Calls of the data layer as `[name, ...arguments]`, and `["navigate", path]`. */
export function randomSignal(random) {
  const value = () => random.pick(VALUES);
  const event = () => ["trigger", random.pick(EVENTS), { dd: {} }];
  return random.pick([
    event,
    event,
    event,
    () => ["trigger", random.pick(EVENTS), { dd: { a: value(), user: { tier: value() } } }],
    () => ["set", random.pick(PATHS), value()],
    () => ["set", random.pick(PATHS), value()],
    () => ["set", "user", random.pick([null, { id: value() }, { id: value(), tier: value() }])],
    () => ["erase", random.pick([...PATHS, "user"])],
    () => ["navigate", random.pick(PAGES)],
    () => ["consent", { ads: random.chance(0.6) }],
  ])();
}

/** The same, or several events and navigations that a listener makes: `["inside", ...signals]`. */
export function randomLiveSignal(random) {
  if (random.chance(0.9)) return randomSignal(random);
  const one = () => (random.chance() ? ["navigate", random.pick(PAGES)] : ["trigger", random.pick(EVENTS), { dd: {} }]);
  return ["inside", ...random.list(2, 4, one)];
}
