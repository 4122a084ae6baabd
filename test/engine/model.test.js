import { expect, test, vi } from "vitest";
import { model } from "../support/model.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";
import { fakeTime, stage } from "../support/stage.js";

const handler = ({ params, dataLayer }) => params.raise && dataLayer.trigger(params.raise);

test("random manifests and signals fire exactly as the naive model says", async () => {
  let firings = 0;
  fakeTime();
  await forSeeds(200, (random) => {
    const tags = randomTags(random);
    const naive = model(tags);
    const { ddm, manager, navigate, fired, faults } = stage(tags.map((tag) => ({ ...tag, handler })));
    const [actual, expected] = [[fired()], [naive.log.splice(0)]];
    for (const signal of random.list(30, 100, () => randomSignal(random))) {
      const [call, ...args] = signal;
      (call === "navigate" ? navigate : ddm[call])(...args);
      vi.advanceTimersByTime(1);
      naive.play(signal);
      firings += naive.log.length;
      actual.push(`${JSON.stringify(signal)} ${fired()}`);
      expected.push(`${JSON.stringify(signal)} ${naive.log.splice(0)}`);
    }
    manager.dispose();
    expect([...actual, ...faults], JSON.stringify(tags)).toEqual(expected);
  });
  expect(firings).toBeGreaterThan(2000);
});
