import { expect, test, vi } from "vitest";
import { compileManifest } from "../../src/engine/compile/manifest.ts";
import { start } from "../../src/engine/start.ts";
import { linkNow } from "../../src/manifest/match.ts";
import { PLUGINS } from "../../src/plugins.ts";
import { expectSame, modelled, queueSignal, randomSignals } from "../support/modelled.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";
import { emptyPage, fakeTime, stage } from "../support/stage.js";

const handler = ({ params, dataLayer }) => params.raise && dataLayer.trigger(params.raise);

/** The two ways to start tags on a page. The second is all that a container's last line does. */
const STARTS = {
  "the library": (page, tags) => page.load(tags).render(),
  "a container"(page, tags) {
    const manifest = { id: 1, tags: page.recorded(tags) };
    start(compileManifest(manifest, { link: linkNow, plugins: PLUGINS }).plan, page.host);
  },
};

test.each(Object.keys(STARTS))("in %s, random queues and signals fire exactly as the naive model says", async (way) => {
  let firings = 0;
  fakeTime();
  await forSeeds(300, (random) => {
    const [tags, signals] = [randomTags(random), randomSignals(random)];
    const queued = random.list(0, random.pick([0, 12]), () => randomSignal(random));
    const page = emptyPage();
    const { navigate, window, fired, faults } = page;
    const { pushState } = page.addSnippet();
    for (const signal of queued) {
      queueSignal(window, pushState, signal);
      vi.advanceTimersByTime(1);
    }
    STARTS[way](
      page,
      tags.map((tag) => ({ ...tag, handler })),
    );
    const play = ([call, ...args]) => (call === "navigate" ? navigate : window._ddm[call])(...args);
    window._ddm.inside = (...all) => window._ddm.core.queue(() => all.forEach(play));
    const actual = [fired()];
    for (const signal of signals) {
      play(signal);
      vi.advanceTimersByTime(1);
      actual.push(fired());
    }
    firings += expectSame(actual, modelled(tags, signals, queued), { tags, queued }, signals);
    expect(faults).toEqual([]);
  });
  expect(firings).toBeGreaterThan(2000);
});

test("so does a container that loads late, for all that it has missed", async () => {
  await forSeeds(200, (random) => {
    const tags = randomTags(random).filter(({ consent, params }) => !consent && !params.raise);
    const missed = [
      ["trigger", "x", { dd: {} }],
      ...randomSignals(random).filter(([call]) => !/navigate|inside/.test(call)),
    ];
    // A reversed event that it has missed has already happened as it starts.
    const plain = tags.filter((tag) => !/"event","name":"[^"]*","reverse"/.test(JSON.stringify(tag)));
    const [{ ddm, load, fired }, witness] = [stage(), stage()];
    for (const [call, ...args] of missed) for (const each of [ddm, witness.ddm]) each[call](...args);
    load({ id: 2, tags: plain }).render();
    expectSame([fired()], modelled(plain, [], missed), plain, []);
    expect(ddm.get()).toStrictEqual(witness.ddm.get());
  });
});
