import { expect, test } from "vitest";
import { build } from "../../src/build/index.ts";
import { loadContainer } from "../../src/ssr/index.ts";
import { containerOf } from "../support/browser.js";
import { firefoxPage } from "../support/firefox.js";
import { project } from "../support/project.js";
import { ROUTERS, routedSite } from "../support/routers.js";
import { INSTANTLY, on, PAGE_VIEW, tag } from "../support/stage.js";
import { soon, visit } from "../support/visit.js";

const pixel = (id, triggers, value = "", keys = {}) =>
  tag(id, triggers, { template: "pixel", params: { url: `/hit/${id}?{{page.path}}${value}` }, ...keys });
const html = (id, triggers, markup, keys) => tag(id, triggers, { template: "html", params: { html: markup }, ...keys });

/** All the ways in which pasted HTML reaches a vendor. */
const CONVERSION = `<script>fetch("/hit/inline")</script><script src="/hit/outside.js"></script>
  <script>document.body.append(Object.assign(document.createElement("script"), { src: "/hit/added.js" }));
    document.write('<iframe src="/hit/written.html" width="1" height="1" style="display:none"></iframe>')</script>
  <img src="/hit/bare"><img src="/hit/bare.gif"><img src="/hit/tiny" width="1" height="1" alt="">
  <div style="display:none"><img src="/hit/inside" alt="Pixel"><iframe src="/hit/inside.html"></iframe></div>
  <iframe src="/hit/tiny.html" width="0" height="0"></iframe>`;
const HITS = [...CONVERSION.matchAll(/\/hit\/([\w.]+)/g)].map(([, name]) => name);

const inFirefox = ({ viewport }) => firefoxPage(viewport);

test.each([
  ["Turbo", "Chromium"],
  ["htmx", "Chromium"],
  ["Turbo", "Firefox", inFirefox],
])("what %s restores of an html tag in %s reaches no vendor again", async (router, _, open) => {
  const pending = '<img src="/hit/slow" width="1" height="1">';
  const container = await containerOf({ tags: [html("order", on("buy"), `${CONVERSION}${pending}<b>Thanks</b>`)] });
  const { run, link, back, forward, receives } = await routedSite(router, { container, open });
  await run("_ddm.trigger('buy')");
  await receives(...HITS, "slow");
  await link();
  await back();
  expect(await run("document.querySelector('b').textContent")).toBe("Thanks");
  await receives();
  for (const go of [forward, back]) await go();
  await receives();
});

test.each(["Turbo", "htmx"])(
  "under %s, what a server wrote runs once, and later pages fire in the browser",
  async (router) => {
    const folder = project({
      "manifest.json": {
        id: 1,
        tags: [
          html("order", INSTANTLY, CONVERSION),
          html("view", PAGE_VIEW, '<script>fetch("/hit/html?" + {{page.path}})</script>'),
          pixel("view-pixel", PAGE_VIEW),
          tag("library", PAGE_VIEW, { template: "script", params: { url: "/hit/library.js" } }),
        ],
      },
    });
    await build(folder.path("manifest.json"), { out: folder.path("release") });
    const release = await loadContainer(folder.path("release"));
    const written = [];
    const render = async (request) => {
      const page = await release.page(request).render();
      written.push(page.fired.length);
      return page;
    };
    const { link, back, forward, receives } = await routedSite(router, {
      container: folder.read("release/container.js"),
      render,
    });
    await receives(...HITS, "library.js", "html?/a", "view-pixel?/a");
    for (const [go, path] of [
      [link, "/b"],
      [back, "/a"],
      [forward, "/b"],
    ]) {
      await go();
      await receives(`html?${path}`, `view-pixel?${path}`);
    }
    expect(written).toEqual([4, 0]);
  },
);

test.each(ROUTERS)("under %s, each route has its own elements, depths, styles and data", async (router) => {
  const ID = "&{{element.id}}";
  const container = await containerOf({
    tags: [
      pixel("view", PAGE_VIEW),
      pixel("element", { type: "element", selector: "h1" }, ID),
      pixel("visible", { type: "visible", selector: "h1" }, ID),
      pixel("stray", { type: "element", selector: "#a" }, "", { urls: [{ path: "/b" }] }),
      pixel("depth", { type: "scroll", depth: [50, 90] }, "&{{event.data.depth}}"),
      tag("site", INSTANTLY, { template: "jsonLd", params: { data: { name: "site" } } }),
      tag("page", PAGE_VIEW, { template: "jsonLd", params: { data: { name: "{{page.path}}" } } }),
      tag("red", INSTANTLY, { template: "style", params: { css: "h1 { color: red }" } }),
      tag("wide", PAGE_VIEW, { urls: [{ path: "/a" }], template: "style", params: { css: "h1 { width: 77px }" } }),
    ],
  });
  const content = (id, height) =>
    `<h1 id="${id}" style="position: fixed; top: 50px">Title</h1><div style="height: ${height}px"></div>`;
  const { page, run, link, back, forward, receives } = await routedSite(router, {
    container,
    pages: { "/a": content("a", 3000), "/b": content("b", 20_000) },
  });
  const arrives = async (id, ...more) => {
    await receives(`view?/${id}`, `element?/${id}&${id}`, `visible?/${id}&${id}`, ...more);
    const names = await run(`[...document.querySelectorAll("[type$=json]")].map(({ text }) => JSON.parse(text).name)`);
    const [color, width] = await run(`["color", "width"].map((name) => getComputedStyle(${id})[name])`);
    expect([names.sort(), color, width === "77px"]).toEqual([[`/${id}`, "site"], "rgb(255, 0, 0)", id === "a"]);
  };
  await arrives("a");
  await run("scrollTo(0, 1200)");
  await receives("depth?/a&50");
  await link();
  await arrives("b");
  await run("scrollTo(0, 11000)");
  await receives("depth?/b&50");
  // Swup leaves the place to the browser, which restores it as it can.
  if (router === "Swup") await run("scrollTo(0, 0); history.scrollRestoration = 'manual'");
  await back();
  await arrives("a", "depth?/a&50");
  await forward();
  await arrives("b", ...(router === "Swup" ? [] : ["depth?/b&50"]));
  expect(page.uncaught).toEqual([]);
});

test("the elements of Turbo's preview of a page do not count beside the page's own", async () => {
  const container = await containerOf({ tags: [pixel("title", { type: "element", selector: "h1" })] });
  let answer;
  let requests = 0;
  const render = () =>
    ++requests === 3
      ? new Promise((resolve) => {
          answer = resolve;
        })
      : undefined;
  const { run, link, receives } = await routedSite("Turbo", { container, render, pages: { "/a": "<h1>A</h1>" } });
  await receives("title?/a");
  await link();
  const arrived = link();
  await soon(() => run("!!document.querySelector('[data-turbo-preview] h1')")).toBe(true);
  await receives();
  answer();
  await arrived;
  await receives("title?/a");
});

test("a router that replaces the head takes only the last route's own data, and one that fights back wins", async () => {
  const data = (id, trigger) => tag(id, trigger, { template: "jsonLd", params: { data: { id } } });
  const { run } = await visit([
    tag("css", on("e"), { template: "style", params: { css: "p { margin: 0 }" } }),
    data("site", INSTANTLY),
    data("product", on("e")),
    tag("view", PAGE_VIEW),
  ]);
  const head = () => run("[...document.head.children].map(({ textContent }) => textContent).sort()");
  await run("_ddm.trigger('e'); document.head.replaceChildren()");
  expect(await head()).toEqual(["p { margin: 0 }", '{"id":"product"}', '{"id":"site"}']);
  await run("history.pushState(0, '', '/b'); document.head.replaceWith(document.createElement('head'))");
  expect(await head()).toEqual(["p { margin: 0 }", '{"id":"site"}']);
  await run(`const clear = () => document.head.replaceChildren();
    new MutationObserver(clear).observe(document.head, { childList: true }); clear()`);
  expect(await head()).toEqual([]);
});
