import { expect, test, vi } from "vitest";
import { started } from "../support/bare-container.js";
import { model } from "../support/model.js";
import { forSeeds } from "../support/random.js";
import { randomSignal, randomTags } from "../support/random-tags.js";
import { fakeTime, on } from "../support/stage.js";

test("a large, minified container fires exactly as the naive model says", async () => {
  const handler = `export default ({ tag, params, dataLayer }) => {
    log.push(tag.id + ":" + params.show);
    if (params.raise) dataLayer.trigger(params.raise);
  };`;
  await forSeeds(3, async (random) => {
    const tags = random
      .list(25, 25, () => randomTags(random))
      .flat()
      .map((tag, index) => ({ ...tag, id: `t${index}` }));
    const { code, window, log, run } = await started({ tags }, handler);
    expect(code.match(/JSON\.parse\(["']\[/g)).toHaveLength(2);
    fakeTime();
    run();
    const naive = model(tags);
    expect(log.splice(0)).toEqual(naive.log.splice(0));
    for (const signal of random.list(100, 100, () => randomSignal(random))) {
      const [call, ...args] = signal;
      if (call === "navigate") window.history.pushState(null, "", ...args);
      else window._ddm[call](...args);
      vi.advanceTimersByTime(1);
      naive.play(signal);
      expect(log.splice(0), JSON.stringify(signal)).toEqual(naive.log.splice(0));
    }
    vi.useRealTimers();
  });
});

test.each([
  ["small", 1],
  ["large", 60_000],
])("a %s table gives each tag its own values, and leaves the author's names alone", async (_, length) => {
  const values = [
    `"\\\n</script>\u2028`,
    0,
    null,
    [1, { a: [] }],
    { engine: 1, seen: [true] },
    "x".repeat(length),
    Infinity,
    -0,
    /é/,
    new Date(5),
    /a\/b/i,
  ];
  const tags = [...values, ...values, ...values].map((value, id) => ({
    id,
    urls: [{ url: `shop|${id}/` }],
    triggers: [on("e")],
    params: { value, shared: "{{var.tier}}" },
  }));
  const variables = { tier: { type: "data", path: "moment.rank", default: "none" } };
  const handler = "export default ({ tag, params }) => log.push({ life: tag.id, ...params });";
  const { window, log, run } = await started({ variables, tags }, handler);
  run();
  window._ddm.trigger("e", { dd: { moment: { rank: "gold" } } });
  expect(structuredClone(log)).toEqual(
    tags.map(({ id, params }) => ({ life: id, value: params.value, shared: "gold" })),
  );
});
