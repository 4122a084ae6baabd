// Times the studio with 1,000 tags, in Chromium. Run `npm run build` first.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { stringify } from "yaml";
import { dev } from "../../dist/studio/dev.js";
import { median, printTable, withChromium } from "./support/tools.mjs";

const tags = Array.from({ length: 1000 }, (_, index) => ({
  id: `tag-${index}`,
  name: `Tag number ${index}`,
  triggers: [{ type: "event", name: `event_${index}` }],
  template: "pixel",
  params: { url: `/hit/${index}?value={{event.data.value}}` },
}));

/** In the page: the milliseconds from each action until the page has been drawn again and laid out. */
async function timeActions() {
  const find = (selector) => document.querySelector(selector);
  const type = (selector, text) => Object.assign(find(selector), { value: text }).dispatchEvent(new Event("input"));
  const actions = {
    "scroll the list by a screen": (turn) =>
      Object.assign(find(".list"), { scrollTop: turn * 800 }).dispatchEvent(new Event("scroll")),
    "open the next tag": () => find(".list").dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowDown" })),
    "type a letter in a form": (turn) => type(".title-input", "x".repeat(turn)),
    "change the search": (turn) => type("[type=search]", `number ${turn}`),
  };
  const times = {};
  for (const [name, act] of Object.entries(actions)) {
    times[name] = [];
    for (let turn = 1; turn <= 21; turn++) {
      await new Promise(requestAnimationFrame);
      const start = performance.now();
      act(turn);
      // Preact draws in a microtask, and asking for a size forces the layout.
      await new Promise(queueMicrotask).then(() => document.body.getBoundingClientRect());
      times[name].push(performance.now() - start);
    }
  }
  return times;
}

const dir = mkdtempSync(join(tmpdir(), "tagwright-bench-"));
writeFileSync(join(dir, "tags.yaml"), stringify({ id: 1, tags }));
const studio = await dev(join(dir, "tags.yaml"), { port: 0 });
await withChromium((inTab) =>
  inTab(async (page) => {
    page.setDefaultTimeout(120_000);
    await page.goto(studio.url);
    const previewed = () => page.getByText("Up to date").waitFor();
    await previewed();
    const times = await page.evaluate(timeActions);
    await previewed();
    const [toMessages, toContainer] = [[], []];
    for (let turn = 0; turn < 3; turn++) {
      const start = performance.now();
      const checked = page.waitForResponse("**/api/review").then(() => performance.now() - start);
      await page.getByLabel("Tag name").fill(`Edit ${turn}`);
      toMessages.push(await checked);
      await previewed();
      toContainer.push(performance.now() - start);
    }
    Object.assign(times, { "from an edit to its messages": toMessages, "from an edit to its container": toContainer });
    printTable(
      ["with 1,000 tags", "median, ms"],
      Object.entries(times).map(([name, each]) => [name, median(each)]),
    );
  }),
);
await studio.close();
rmSync(dir, { recursive: true });
