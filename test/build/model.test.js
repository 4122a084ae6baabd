import { expect, test } from "vitest";
import { loadManifest } from "../../src/authoring/index.ts";
import { buildContainer } from "../../src/build/container.ts";
import { snippetFor } from "../../src/build/snippet.ts";
import { newPage, serve } from "../support/browser.js";
import { expectSame, modelled, queueSignal, randomSignals } from "../support/modelled.js";
import { project } from "../support/project.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";

const HANDLER = `export default ({ tag, params, dataLayer }) => {
  window.fired.push(tag.id + ":" + params.show);
  if (params.raise) dataLayer.trigger(params.raise);
};`;

/** Runs in the page. */
async function playSignals(signals) {
  const firings = [fired.splice(0)];
  const play = ([call, ...args]) => (call === "navigate" ? history.pushState(null, "", args[0]) : _ddm[call](...args));
  _ddm.inside = (...all) => _ddm.core.queue(() => all.forEach(play));
  for (const signal of signals) {
    play(signal);
    if (/navigate|inside/.test(signal[0])) await new Promise((done) => setTimeout(done));
    firings.push(fired.splice(0));
  }
  return firings;
}

// A large container is laid out differently: as tables, with tags that start only when their event first comes.
test.each([4, 200])(
  "a minified container of %i or more tags in a browser fires as the naive model says",
  async (least) => {
    let html;
    const origin = await serve((_, response) => response.setHeader("content-type", "text/html").end(html));
    const page = await newPage();
    await forSeeds(1, async (random) => {
      const tags = randomTags(random, least);
      const manifest = { id: 1, tags: tags.map((tag) => ({ ...tag, handler: "./handler.js" })) };
      const { loaded } = await loadManifest(project({ "m.json": manifest, "handler.js": HANDLER }).path("m.json"));
      const { code } = await buildContainer(loaded, { env: "production" });
      for (let visit = 0; visit < 4; visit++) {
        const queued = random.list(0, 10, () => randomSignal(random));
        const signals = randomSignals(random);
        html = `<script>window.fired = []</script>${snippetFor({}).replace(/<script async.*/, "")}`;
        await page.goto(origin);
        await page.evaluate(`(async () => {
        for (const signal of ${JSON.stringify(queued)}) {
          (${queueSignal})(window, (...args) => history.pushState(...args), signal);
          await new Promise((done) => setTimeout(done));
        }
      })()`);
        await page.addScriptTag({ content: code });
        expectSame(await page.evaluate(playSignals, signals), modelled(tags, signals, queued), tags, signals);
      }
    });
    expect(page.uncaught).toEqual([]);
  },
);
