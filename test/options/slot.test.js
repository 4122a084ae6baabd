import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { containerOf, newPage, serve } from "../support/browser.js";
import { filesShownIn } from "../support/manual.js";
import { ROOT } from "../support/project.js";
import { on, PAGE_VIEW, tag } from "../support/stage.js";
import { frames, STRICT_POLICY, soon } from "../support/visit.js";

const html = (id, trigger, slot, keys) =>
  tag(id, trigger, { slot, template: "html", params: { html: `<button>${id}</button>` }, ...keys });
const heard = (name) => tag(name, on(`slot:${name}`), { show: "{{event.data.slot}}/{{event.data.tag}}" });

const MANIFEST = {
  profile: { consent: [], fields: { orders: { when: on("buy"), count: true } } },
  slots: { hero: { selector: "#hero" }, row: { selector: "#row", max: 2 } },
  tags: [
    html("offer", PAGE_VIEW, "hero", { urls: [{ path: "/" }] }),
    html("third", on("row"), "row", { priority: 3, cooldown: "1d" }),
    html("second", on("row"), "row", { priority: 2, firingAmount: 1 }),
    html("first", on("row"), "row", { priority: 1 }),
    tag("own", on("own"), { slot: "hero", handler: "./own.js" }),
    heard("view"),
    heard("click"),
  ],
};
const OWN = `export default async ({ slot, box }) => {
  slot.textContent = "In " + slot.id;
  await new Promise((later) => setTimeout(later));
  box.append(", and later");
};`;
const HERO = `<div id="hero">Own text <b>and more</b></div>`;

let built;

/** A page under a strict policy. All tests but the experiment's share one container. */
async function open(body, { path = "/", before = "", code } = {}) {
  built ??= containerOf(MANIFEST, { "own.js": OWN });
  const scripts = { "/container.js": code ?? (await built), "/before.js": `window.dataLayer = []; ${before}` };
  const hits = [];
  const origin = await serve(({ url }, response) => {
    if (scripts[url]) return response.setHeader("content-type", "text/javascript; charset=utf-8").end(scripts[url]);
    if (url.startsWith("/hit")) hits.push(decodeURIComponent(url));
    const tags = Object.keys(scripts).map((src) => `<script nonce="n0nce" src="${src}"></script>`);
    response.writeHead(200, { "content-type": "text/html", ...STRICT_POLICY });
    response.end(`<!doctype html><body>${body}${tags.reverse().join("")}`);
  });
  const page = await newPage();
  await page.goto(origin + path);
  return {
    page,
    hits,
    run: (script) => page.evaluate(script),
    shown: (id = "hero") => soon(() => page.evaluate(`document.getElementById("${id}")?.innerText.trim()`)),
    events: () => page.evaluate("(window.fired ?? []).map(([id, { show }]) => id + ' ' + show)"),
  };
}

test("a tag takes the place of the page's own content, which is back at the next page view", async () => {
  const { run, shown, page, events } = await open(HERO);
  await shown().toBe("offer");
  await soon(events).toEqual(["view hero/offer"]);
  await page.click("#hero button");
  await soon(events).toEqual(["view hero/offer", "click hero/offer"]);
  await run(`history.pushState(null, "", "/other")`);
  await soon(() => run("hero.outerHTML")).toBe(HERO);
  await shown().toBe("Own text and more");
  await run("history.back()");
  await shown().toBe("offer");
});

test("a firing waits for a late element, but not beyond its page view", async () => {
  const add = (id) => `void document.body.append(Object.assign(document.createElement("div"), { id: "${id}" }))`;
  const { run, shown, page } = await open("");
  await run(`dataLayer.push({ event: "row" }); ${add("hero")}`);
  await shown().toBe("offer");
  await run(`history.pushState(null, "", "/other"); ${add("row")}`);
  await frames(page);
  await shown("row").toBe("");
});

test("priority fills a slot up to its max, and a tag that found it full has not fired", async () => {
  const { run, shown } = await open(`<div id="row">Own</div>`);
  await run(`dataLayer.push({ event: "row" })`);
  await shown("row").toBe("firstsecond");
  await run(`history.pushState(null, "", "/other"); dataLayer.push({ event: "row" })`);
  await shown("row").toBe("firstthird");
});

test("a handler gets the element, and what it writes there is cleared too", async () => {
  const { run, shown } = await open(HERO, { path: "/own" });
  await run(`dataLayer.push({ event: "own" })`);
  await shown().toBe("In hero, and later");
  await run(`history.pushState(null, "", "/other")`);
  await soon(() => run("hero.outerHTML")).toBe(HERO);
});

test("slot:view waits until the slot is in view and not hidden, and comes once", async () => {
  const before = `hero.style.cssText = "margin-top: 3000px; visibility: hidden"`;
  const { run, page, events } = await open(HERO, { before });
  const after = async (script) => {
    await run(script);
    await frames(page);
    await frames(page);
    return events();
  };
  expect(await after("hero.scrollIntoView()")).toEqual([]);
  expect(await after(`scrollTo(0, 0); hero.style.visibility = ""`)).toEqual([]);
  await run("hero.scrollIntoView()");
  await soon(events).toEqual(["view hero/offer"]);
  expect(await after(`hero.className = "changed"`)).toEqual(["view hero/offer"]);
});

test("the content outlasts React's updates and a new element, and React's own comes back as it is by then", async () => {
  const contents = `import { createElement as h } from "react";
    import { flushSync } from "react-dom";
    import { createRoot } from "react-dom/client";
    const root = createRoot(document.getElementById("app"));
    window.render = (key, text, bold) =>
      flushSync(() => root.render(bold ? h("div", { id: "hero", key }, text, h("b", {}, bold)) : h("div", { id: "hero", key }, text)));
    render(1, "One", "bold");`;
  const define = { "process.env.NODE_ENV": '"production"' };
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, write: false, define });
  const { run, shown, page, events } = await open(`<div id="app"></div>`, { before: outputFiles[0].text });
  await soon(events).toEqual(["view hero/offer"]);
  for (const args of [`1, "Two", "bold"`, `1, "Three"`, `2, "Four", "bold"`, `2, "Five ", "bolder"`]) {
    await run(`render(${args})`);
    await shown().toBe("offer");
  }
  await run(`history.pushState(null, "", "/other")`);
  await shown().toBe("Five bolder");
  expect([await events(), page.uncaught]).toEqual([["view hero/offer"], []]);
});

test("the manual's A/B test keeps a visitor in one group, and reports the control group's own banner too", async () => {
  const code = await containerOf(parse(filesShownIn("profile.md", "#")["experiment.yaml"]));
  const { run, page, hits } = await open(`<div id="hero">Own <button>banner</button></div>`, { code });
  const seen = {};
  for (let id = 1; id < 20 && Object.keys(seen).length < 2; id++) {
    await soon(() => hits.length).toBeGreaterThan(0);
    await run(`localStorage.setItem("tagwright::1#bucket", "${id}")`);
    hits.length = 0;
    await page.reload();
    await soon(() => hits.length).toBe(1);
    await page.click("#hero button:visible");
    const variant = hits[0].split("=").at(-1);
    await soon(() => hits).toEqual(["view", "click"].map((kind) => `/hit?event=slot:${kind}&variant=${variant}`));
    seen[variant] = await run("hero.innerText");
  }
  expect(seen).toEqual({ control: "Own banner", trial: "Free shipping this week" });
});

test("two tabs that write at the same time lose none of each other's updates", async () => {
  const { page } = await open("");
  const other = await page.context().newPage();
  await other.goto(page.url());
  const buy = async () => {
    for (let turn = 0; turn < 100; turn++) {
      window.dataLayer.push({ event: "buy" });
      await new Promise((next) => setTimeout(next));
    }
  };
  await Promise.all([page, other].map((tab) => tab.evaluate(buy)));
  const stored = `JSON.parse(localStorage["tagwright::1#profile"]).fields.orders.entries[0][1]`;
  await soon(() => Promise.all([page, other].map((tab) => tab.evaluate(stored)))).toEqual([200, 200]);
});

test("a handler that throws leaves its place to the next tag, and an element that stops being the slot has its own text back", async () => {
  const tags = [
    tag("throws", PAGE_VIEW, { slot: "hero", priority: 1, handler: "./throws.js" }),
    html("next", PAGE_VIEW, "hero"),
  ];
  const files = { "throws.js": `export default () => { throw Error("Broken"); };` };
  const code = await containerOf({ slots: { hero: { selector: ".active" } }, tags }, files);
  const { page } = await open(`<p class="active">One</p><p>Two</p>`, { code });
  const texts = () => page.locator("p").allInnerTexts();
  await expect.poll(texts).toEqual(["next", "Two"]);
  await page.locator("p").evaluateAll((all) => all.map(({ classList }) => classList.toggle("active")));
  await expect.poll(texts).toEqual(["One", "next"]);
});
