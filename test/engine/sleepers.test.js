import { runInNewContext } from "node:vm";
import { Window } from "happy-dom";
import { expect, test, vi } from "vitest";
import { buildContainer } from "../../src/build/container.ts";
import { project } from "../support/project.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";
import { on } from "../support/scenarios.js";
import { fakeTime } from "../support/stage.js";

const HANDLER = `export default ({ tag, params, page, count, dataLayer }) => {
  log.push([tag.id, params.show, page.path, count].join());
  if (params.raise) dataLayer.trigger(params.raise);
};`;

/** Tags that never hear their event. With them, every tag that can sleep does. */
const BYSTANDERS = Array.from({ length: 16 }, (_, n) => ({ id: `bystander${n}`, triggers: on(`never${n}`) }));

/** The same tags in a container of a few and in one of many. */
async function layoutsOf(tags) {
  const { dir } = project({ "handler.js": HANDLER });
  const codes = [];
  for (const all of [tags, [...tags, ...BYSTANDERS]]) {
    const manifest = { id: 1, tags: all.map((tag) => (tag.template ? tag : { ...tag, handler: "./handler.js" })) };
    const loaded = { manifest, dir, inline: new Map(), templates: new Map(), locate: () => ({ file: "manifest" }) };
    codes.push((await buildContainer(loaded, { env: "production", minify: false })).code);
  }
  expect(codes.map((code) => code.includes("const sleepers"))).toEqual([false, true]);
  return codes;
}

/** Plays bursts of signals, each from inside a listener, where steps wait for their turn. `queued` precede the container. */
function play(code, bursts, { queued = [], page = { document: {} }, served } = {}) {
  fakeTime();
  const log = [];
  const stored = new Map();
  const location = { href: "https://shop.test/" };
  const pushState = (_, __, path) => Object.assign(location, { href: `https://shop.test${path}` });
  const localStorage = { getItem: (key) => stored.get(key) ?? null, setItem: (key, text) => stored.set(key, text) };
  const keys = new Map(Object.entries(structuredClone(served ?? {})));
  const window = Object.assign(new EventTarget(), { location, history: { pushState }, localStorage });
  Object.assign(window, page, {
    dataLayer: structuredClone(queued),
    _tagwright: { served: { ":1": { keys, outcomes: [] } } },
  });
  const console = { warn: (...fault) => log.push(`${fault}`) };
  runInNewContext(code, { window, log, console, setTimeout, clearTimeout, Date, URL });
  const send = ([call, ...args]) => {
    if (call === "navigate") window.history.pushState(null, "", ...args);
    else if (call === "gtag") window.dataLayer.push(args);
    else window._ddm[call](...args);
  };
  for (const burst of structuredClone(bursts)) {
    window._ddm.core.queue(() => burst.forEach(send));
    vi.advanceTimersByTime(1);
    log.push("-");
  }
  vi.useRealTimers();
  return log;
}

const firings = (log) => log.filter((line) => line !== "-").map((line) => line.split(",")[0]);

test("with few tags or many, the same tags fire in the same order", async () => {
  await forSeeds(3, async (random) => {
    const oneEvent = ({ triggers }) => [
      ...on(random.pick(["x", "y", "cart.add", "cart.*", "cart.**"])),
      ...triggers.filter(({ type }) => type === "datalayer"),
    ];
    const tags = [...randomTags(random), ...randomTags(random)].slice(0, 15).map((tag, index) => ({
      ...tag,
      id: `t${index}`,
      ...(index % 4 && { triggers: oneEvent(tag), except: undefined, consent: random.pick([undefined, ["ads"]]) }),
      ...random.pick([{}, {}, { per: "pageView" }, { per: "visitor" }, { per: "session" }, { dedupe: "{{data.a}}" }]),
      after: index && random.chance(0.15) ? [`t${random.int(0, index - 1)}`] : undefined,
    }));
    const [few, many] = await layoutsOf(tags);
    const signal = () =>
      random.pick([
        randomSignal(random),
        randomSignal(random),
        ["navigate", random.pick(["/", "/sale", "/sale/cart"])],
        random.pick([
          ["consent", { ads: random.chance(0.7) }],
          ["gtag", "consent", "default", { ads: "granted" }],
        ]),
      ]);
    const push = () =>
      random.pick([{ event: "x" }, { event: "cart.add", a: 1 }, ["consent", "update", { ads: random.chance() }]]);
    let fired = 0;
    // A tag sleeps only until its first event, so many short visits find more than a long one.
    for (let visit = 0; visit < 80; visit++) {
      const bursts = random.list(2, 5, () => random.list(1, 5, signal));
      const page = { queued: random.list(0, random.pick([0, 3]), push) };
      const expected = play(few, bursts, page);
      expect(play(many, bursts, page), JSON.stringify([page, bursts])).toEqual(expected);
      fired += firings(expected).length;
    }
    expect(fired).toBeGreaterThan(80);
  });
});

test("a sleeping tag goes by the address and the consent that the other tags have been told of", async () => {
  const layouts = await layoutsOf([
    { id: "form", urls: [{ path: "/" }], triggers: on("lead") },
    { id: "thanks", urls: [{ path: "/thanks" }], triggers: on("lead") },
    { id: "first", consent: ["ads"], triggers: on("view") },
    { id: "second", consent: ["ads"], triggers: on("buy") },
  ]);
  const tour = Array.from({ length: 120 }, (_, n) => [["navigate", `/${n}`]]);
  for (const code of layouts) {
    expect(
      firings(
        play(code, [
          [
            ["trigger", "lead"],
            ["navigate", "/thanks"],
          ],
        ]),
      ),
    ).toEqual(["form"]);
    expect(
      firings(
        play(code, [
          [["trigger", "view"]],
          [
            ["trigger", "buy"],
            ["consent", { ads: true }],
          ],
        ]),
      ),
    ).toEqual(["first", "second"]);
    expect(
      firings(
        play(code, [
          ...tour,
          [
            ["navigate", "/thanks"],
            ["trigger", "lead"],
          ],
        ]),
      ),
    ).toEqual(["thanks"]);
  }
});

test("what a server wrote for a tag leaves with its page, though the tag's event has not come", async () => {
  const tag = { id: "s", urls: [{ path: "/" }], triggers: on("sale"), template: "style", params: { css: "p {}" } };
  for (const code of await layoutsOf([tag])) {
    const { document, history, MutationObserver } = new Window({ url: "https://shop.test/" });
    document.head.innerHTML = `<style data-tagwright=":1 s">p {}</style><style id="own"></style>`;
    play(code, [[["navigate", "/other"]]], { page: { document, history, MutationObserver }, served: { s: ["sale"] } });
    expect(document.head.innerHTML).toBe(`<style id="own"></style>`);
  }
});
