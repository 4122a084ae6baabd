import { expect, test, vi } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { newPage, serve } from "../support/browser.js";
import { model } from "../support/model.js";
import { project } from "../support/project.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";
import { fakeTime, stage } from "../support/stage.js";

const randomSignals = (random) => random.list(30, 100, () => randomSignal(random));

/** The firings at start-up, which takes in the queued signals, and then those for each live signal. */
function modelled(tags, signals, queued = []) {
  const { play, log } = model(tags);
  queued.forEach(play);
  return [log.splice(0), ...signals.map((signal) => play(signal) ?? log.splice(0))];
}

/** Compares line by line, so that a failure shows its signal. */
function expectSame(actual, expected, tags, signals) {
  const lines = (firings) => firings.map((fired, index) => `${JSON.stringify(signals[index - 1] ?? "start")} ${fired}`);
  expect(lines(actual), JSON.stringify(tags)).toEqual(lines(expected));
  return expected.flat().length;
}

test("random manifests and signals fire exactly as the naive model says", async () => {
  const handler = ({ params, dataLayer }) => params.raise && dataLayer.trigger(params.raise);
  let firings = 0;
  fakeTime();
  await forSeeds(200, (random) => {
    const [tags, signals] = [randomTags(random), randomSignals(random)];
    const { ddm, manager, navigate, fired, faults } = stage(tags.map((tag) => ({ ...tag, handler })));
    const actual = [fired()];
    for (const [call, ...args] of signals) {
      (call === "navigate" ? navigate : ddm[call])(...args);
      vi.advanceTimersByTime(1);
      actual.push(fired());
    }
    manager.dispose();
    firings += expectSame(actual, modelled(tags, signals), tags, signals);
    expect(faults).toEqual([]);
  });
  expect(firings).toBeGreaterThan(2000);
});

test("so does a container that loads late, for all that it has missed", async () => {
  await forSeeds(200, (random) => {
    const tags = randomTags(random).filter(({ consent, params }) => !consent && !params.raise);
    const missed = [["trigger", "x", { dd: {} }], ...randomSignals(random).filter(([call]) => call !== "navigate")];
    // A reversed event that it has missed has already happened as it starts.
    const plain = tags.filter((tag) => !/"event","name":"[^"]*","reverse"/.test(JSON.stringify(tag)));
    const [{ ddm, load, fired }, witness] = [stage(), stage()];
    for (const [call, ...args] of missed) for (const each of [ddm, witness.ddm]) each[call](...args);
    load({ id: 2, tags: plain }).render();
    expectSame([fired()], modelled(plain, [], missed), plain, []);
    expect(ddm.get()).toStrictEqual(witness.ddm.get());
  });
});

const HANDLER = `export default ({ tag, params, dataLayer }) => {
  window.fired.push(tag.id + ":" + params.show);
  if (params.raise) dataLayer.trigger(params.raise);
};`;

/** Runs in the page. */
async function playSignals(signals) {
  const firings = [fired.splice(0)];
  for (const [call, ...args] of signals) {
    if (call === "navigate") {
      history.pushState(null, "", args[0]);
      await new Promise((done) => setTimeout(done));
    } else _ddm[call](...args);
    firings.push(fired.splice(0));
  }
  return firings;
}

// A large container is laid out differently: as tables, with tags that start only when their event first comes.
test.each([4, 200])("so does a minified container of %i or more tags in a browser, with a queue", async (least) => {
  let html;
  const origin = await serve((_, response) => response.setHeader("content-type", "text/html").end(html));
  const page = await newPage();
  await forSeeds(1, async (random) => {
    const tags = randomTags(random, least);
    const manifest = { id: 1, tags: tags.map((tag) => ({ ...tag, handler: "./handler.js" })) };
    const { loaded } = await loadManifest(project({ "m.json": manifest, "handler.js": HANDLER }).path("m.json"));
    const { code } = await buildContainer(loaded, { env: "production" });
    for (let visit = 0; visit < 4; visit++) {
      const queued = random.list(0, 10, () => randomSignal(random)).filter(([call]) => call === "trigger");
      const signals = randomSignals(random);
      const stub = JSON.stringify({ e: queued.map(([, ...args]) => args), l: [] });
      html = `<script>window.fired = []; window._ddm = ${stub}</script><script>${code}</script>`;
      await page.goto(origin);
      expectSame(await page.evaluate(playSignals, signals), modelled(tags, signals, queued), tags, signals);
    }
  });
  expect(page.uncaught).toEqual([]);
});
