import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { compileManifest } from "../../src/engine/compile/manifest.ts";
import { start } from "../../src/engine/start.ts";
import { linkNow } from "../../src/manifest/match.ts";
import { PLUGINS } from "../../src/plugins.ts";
import { forSeeds } from "../support/random.js";
import { elementsOf, imagesOf, pixel, renderPage } from "../support/server.js";
import { INSTANTLY, on, PAGE_VIEW, state } from "../support/stage.js";

const EVENTS = ["a", "b", "c"];
const PATHS = ["x", "y.z", "list"];
const TEXTS = ["one", "two", `"'\\\n</script><!--`, "\u2028&amp;", "$&`$1`", "😀"];

function randomTag(random, id) {
  const { pick, chance, list } = random;
  const trigger = () =>
    pick([
      () =>
        on(pick([...EVENTS, "*"]), chance(0.3) && { where: [{ variable: "{{event.data.n}}", equals: pick(TEXTS) }] }),
      () => on(pick(EVENTS)),
      () => on(pick(EVENTS), { reverse: true }),
      () => state(pick(PATHS), { ...(chance() && { equals: pick(TEXTS) }), reverse: chance(0.2) }),
      () => ({ type: "persisted", name: pick(["cookie", "stored"]), reverse: chance(0.2) }),
      () => ({ type: pick(["anyOf", "sequence"]), triggers: [on(pick(EVENTS)), on(pick(EVENTS))] }),
      () => pick([INSTANTLY, PAGE_VIEW]),
    ])();
  return pixel(id, list(1, 2, trigger), {
    show: `{{event.name}}&{{event.data.n}}&{{data.${pick(PATHS)}}}`,
    ...(chance(0.3) && { firingAmount: pick([1, 2]), per: pick(["load", "pageView"]) }),
    ...(chance(0.25) && { consent: ["ads"] }),
    ...(chance(0.1) && { except: [state("x", { equals: "one" })] }),
  });
}

const randomCall = ({ pick, chance }) =>
  pick([
    ["trigger", pick(EVENTS), { data: { n: pick(TEXTS) }, ...(chance(0.3) && { dd: { x: pick(TEXTS) } }) }],
    ["trigger", pick(EVENTS)],
    ["set", pick(["x", "y.z"]), pick(TEXTS)],
    ["push", "list", pick(TEXTS)],
    ["erase", pick(PATHS)],
  ]);

const play = (ddm, calls) => {
  for (const [method, ...args] of calls) ddm[method](...args);
};

/** A window on which the page's hand-over has run. */
const windowOf = ({ head }) =>
  runInNewContext(`window = globalThis; ${elementsOf(head)[0].text}; window`, { document: new EventTarget() });

/** The hits of a container that starts on a window, and then hears the later calls. */
function hitsInBrowser(manifest, window, later) {
  const hits = [];
  const records = {
    ...PLUGINS.find(({ template }) => template === "pixel"),
    run: ({ params }) => void hits.push(params.url),
  };
  const { plan } = compileManifest(manifest, { link: linkNow, plugins: [records, ...PLUGINS] });
  start(plan, {
    global: window,
    url: () => "https://shop.test/",
    cookie: (name) => (name === "cookie" ? "1" : undefined),
    storage: () => ({ length: 0, getItem: (name) => (name === "stored" ? "1" : null) }),
    warn: (error) => hits.push(error),
  });
  play(window._ddm, later);
  return hits;
}

test("a round that the server vetoed does not use up the firing after it", async () => {
  const manifest = { id: 1, tags: [pixel("t", state("x"), { except: [state("x", { equals: "staff" })] })] };
  const act = (ddm) => ["staff", "guest"].map((x) => ddm.trigger("e", { dd: { x } }));
  const page = await renderPage(manifest, { act });
  expect([imagesOf(page), hitsInBrowser(manifest, windowOf(page), [])]).toEqual([["/hit/t?"], []]);
});

test("random pages give the same hits with and without server rendering", async () => {
  const totals = { server: 0, browser: 0 };
  await forSeeds(500, async (random) => {
    const manifest = { id: 1, tags: random.list(1, 6, (id) => randomTag(random, id)) };
    const consent = () => (random.chance(0.6) ? [["consent", { ads: random.chance(0.8) }]] : []);
    const calls = [...consent(), ...random.list(0, 6, () => randomCall(random))];
    const later = [...consent(), ...random.list(0, 4, () => randomCall(random))];

    const e = calls.map((call) => (call[0] === "trigger" ? call.slice(1) : () => play(plain._ddm, [call])));
    const plain = { _ddm: { e } };
    const expected = hitsInBrowser(manifest, plain, later);

    const page = await renderPage(manifest, { headers: { cookie: "cookie=1" }, act: (ddm) => play(ddm, calls) });
    const [server, browser] = [imagesOf(page), hitsInBrowser(manifest, windowOf(page), later)];
    expect(elementsOf(page.head)).toHaveLength(2);
    expect([...server, ...browser].sort(), JSON.stringify({ manifest, calls, later })).toEqual(expected.sort());
    totals.server += server.length;
    totals.browser += browser.length;
  });
  expect(Math.min(totals.server, totals.browser)).toBeGreaterThan(300);
});
