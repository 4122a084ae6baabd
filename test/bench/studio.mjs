// Times the studio in Chromium, on a generated import of 350 tags and on 1,000 plain tags. Run `npm run build` first.
// Given the paths of exports of Google Tag Manager, it times their imports instead.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { stringify } from "yaml";
import { importGtm } from "../../dist/gtm/index.js";
import { dev } from "../../dist/studio/dev.js";
import { randomExport } from "../support/gtm-random.js";
import { randomOf } from "../support/random.js";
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

/** In the page: the milliseconds from one edit until its problems have arrived, and until the new preview has reported. */
async function timeEdit(name) {
  const until = (isSo) =>
    new Promise((reached) => {
      const observer = new MutationObserver(() => isSo() && reached(observer.disconnect() ?? performance.now()));
      observer.observe(document.body, { subtree: true, childList: true, characterData: true });
    });
  const isUpToDate = () => document.querySelector(".preview > header").textContent.includes("Up to date");
  performance.clearResourceTimings();
  const start = performance.now();
  const outdated = until(() => !isUpToDate());
  Object.assign(document.querySelector(".title-input"), { value: name }).dispatchEvent(new Event("input"));
  const previewed = await outdated.then(() => until(isUpToDate));
  const checked = performance.getEntriesByType("resource").find((entry) => entry.name.endsWith("/api/check"));
  return [checked.responseEnd - start, previewed - start];
}

async function measure(title, manifest, inTab) {
  const studio = await dev(manifest, { port: 0 });
  await inTab(async (page) => {
    page.setDefaultTimeout(120_000);
    await page.goto(studio.url);
    await page.getByText("Up to date").waitFor();
    const [toMessages, toPreview, work] = [[], [], []];
    for (let turn = 0; turn < 9; turn++) {
      const before = process.cpuUsage();
      const [messages, preview] = await page.evaluate(timeEdit, `Edit ${turn}`);
      const { user, system } = process.cpuUsage(before);
      toMessages.push(messages);
      toPreview.push(preview);
      work.push((user + system) / 1000);
    }
    const times = {
      "from an edit to its messages": toMessages,
      "from an edit to its preview": toPreview,
      "the server's processor time for both": work,
      ...(await page.evaluate(timeActions)),
    };
    printTable(
      [title, "median, ms"],
      Object.entries(times).map(([name, each]) => [name, median(each)]),
    );
  });
  await studio.close();
}

const dir = mkdtempSync(join(tmpdir(), "tagwright-bench-"));
const written = (name, text) => writeFileSync(join(dir, name), text) ?? join(dir, name);
const given = process.argv.slice(2);
const generated = () =>
  JSON.stringify(randomExport(randomOf(1), { tags: 350, triggers: 300, variables: 500, oddness: 0.02 }));
await withChromium(async (inTab) => {
  for (const file of given.length ? given : [written("350-tags.json", generated())]) {
    const out = join(dir, basename(file, ".json"));
    await importGtm(file, { out });
    await measure(`the import of ${basename(file)}`, join(out, "manifest.yaml"), inTab);
  }
  if (!given.length) await measure("1,000 tags", written("tags.yaml", stringify({ id: 1, tags })), inTab);
});
rmSync(dir, { recursive: true });
