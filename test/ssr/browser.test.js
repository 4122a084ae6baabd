import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build as bundle } from "esbuild";
import { expect, test } from "vitest";
import { build } from "../../src/build/index.ts";
import { loadContainer, middleware } from "../../src/ssr/index.ts";
import { newPage, serve } from "../support/browser.js";
import { project, ROOT } from "../support/project.js";
import { pixel } from "../support/server.js";
import { INSTANTLY, on, PAGE_VIEW, state } from "../support/stage.js";

const NAME = `A "b" 'c' \\ \n </script><img id=extra> <!-- &amp;`;
const STRICT = "script-src 'nonce-n'; style-src 'nonce-n'; require-trusted-types-for 'script'; trusted-types tagwright";

async function release(tags, files = {}) {
  const folder = project({ "manifest.json": { id: 1, tags }, ...files });
  await build(folder.path("manifest.json"), { out: folder.path("release") });
  return { folder, container: await loadContainer(folder.path("release")) };
}

/** Serves a page from `html(request)`, the container, and `routes`. Other paths under /hit are listed. */
async function shop(folder, html, routes = {}) {
  const hits = [];
  const origin = await serve(async (request, response) => {
    const url = request.url.replace(/\.js\?v=.*/, ".js");
    if (url.startsWith("/hit")) hits.push(decodeURIComponent(url.slice(5)));
    if (url.startsWith("/hit") || url === "/favicon.ico") return response.writeHead(204).end();
    if (url.endsWith(".js")) {
      const script = url === "/container.js" ? folder.read("release/container.js") : await routes[url]?.();
      return response.writeHead(script ? 200 : 404, { "content-type": "text/javascript" }).end(script);
    }
    response.writeHead(200, { "content-type": "text/html; charset=utf-8", ...routes.headers });
    response.end(await html(request));
  });
  return { origin, hits };
}

const documentOf = ({ head, body }) => `<!doctype html><head>${head}</head><body><button id="buy">Buy</button>${body}`;

test("a journey gives the same hits with and without server rendering, and pixels arrive with JavaScript off", async () => {
  const { folder, container } = await release([
    pixel("view", PAGE_VIEW, { show: "{{page.path}}" }),
    pixel("once", PAGE_VIEW, { firingAmount: 1 }),
    pixel("member", state("user.id"), { show: "{{data.user.id}}" }),
    pixel("item", on("view_item"), { show: "{{event.data.name}}" }),
    pixel("half", [on("view_item"), { type: "click", selector: "#buy" }], { show: "{{data.user.id}}" }),
    pixel("both", [on("view_item"), on("add")]),
    pixel("titled", on("view_item"), { show: "{{page.title}}{{event.data.name}}" }),
    pixel("ad", on("view_item"), { consent: ["ad_storage"] }),
  ]);
  const withServer = (request) => {
    const page = container.page(request, { nonce: "n" });
    page.dataLayer.set("user", { id: 7 });
    page.dataLayer.trigger("view_item", { data: { name: NAME } });
    return page.render().then(documentOf);
  };
  const without = () => {
    const pushes = JSON.stringify([{ user: { id: 7 } }, { event: "view_item", name: NAME }]).replaceAll("<", "\\u003c");
    return documentOf({
      head: `<script>dataLayer=${pushes}</script><script async src="/container.js"></script>`,
      body: "",
    });
  };
  const fromServer = [`item?${NAME}`, "member?7", "once?", "view?/a"];
  const all = [...fromServer, `titled?${NAME}`, "half?7", "both?", "ad?", "view?/b", "member?8"].sort();

  for (const html of [withServer, without]) {
    const { origin, hits } = await shop(
      folder,
      html,
      html === withServer && { headers: { "content-security-policy": STRICT } },
    );
    const page = await newPage();
    await page.goto(`${origin}/a`);
    await page.click("#buy");
    await page.evaluate(() => {
      _ddm.trigger("add");
      _ddm.consent({ ad_storage: true });
      history.pushState(0, "", "/b");
      _ddm.set("user.id", 8);
    });
    await expect.poll(() => hits, { timeout: 20_000 }).toContain("view?/b");
    await expect.poll(() => hits.toSorted(), { timeout: 20_000 }).toEqual(all);
    expect([page.uncaught, await page.locator("#extra").count()]).toEqual([[], 0]);
  }

  const { origin, hits } = await shop(folder, withServer);
  await (await newPage({ javaScriptEnabled: false })).goto(`${origin}/a`);
  expect(hits.sort()).toEqual(fromServer);
});

test("the browser waits for the server's work, and takes over its scripts and head elements", async () => {
  const tag = (id, template, params, keys) => ({ id, template, params, triggers: [INSTANTLY], ...keys });
  const notes = (id, after) => ({ id, after, triggers: [INSTANTLY], handler: "./notes.js" });
  const { folder, container } = await release(
    [
      tag("slow", "script", { url: "/slow.js" }),
      tag("again", "script", { url: "/slow.js" }, { triggers: [on("later")] }),
      tag("blocked", "script", { url: "/blocked.js" }),
      tag("inline", "html", { html: "<script>window.shown = {{data.name}};</script><p>{{data.name}}</p>" }),
      tag("ld", "jsonLd", { data: { path: "{{page.path}}" } }, { triggers: [PAGE_VIEW] }),
      tag("style", "style", { css: "p { color: red }" }, { urls: [{ path: "/a" }] }),
      { id: "crm", runOn: "server", triggers: [INSTANTLY], handler: "./crm.js" },
      notes("afterSlow", ["slow"]),
      notes("afterBlocked", ["blocked"]),
      notes("afterServer", ["crm", "inline"]),
    ],
    {
      "notes.js": "export default ({ tag }) => { (window.notes ??= []).push([tag.id, window.loads ?? 0]); };",
      "crm.js": "export default async () => {};",
    },
  );
  let letLoad;
  const mayLoad = new Promise((resolve) => {
    letLoad = resolve;
  });
  const html = (request) => {
    const page = container.page(request, { nonce: "n" });
    page.dataLayer.set("name", NAME);
    return page.render().then(documentOf);
  };
  const { origin } = await shop(folder, html, {
    headers: { "content-security-policy": STRICT },
    "/slow.js": () => mayLoad.then(() => "window.loads = (window.loads ?? 0) + 1;"),
  });
  const page = await newPage();
  const inPage = (read) => expect.poll(() => page.evaluate(read), { timeout: 20_000 });
  const headElements = () => [...document.querySelectorAll("style,[type$=json]")].map((node) => node.textContent);

  await page.goto(`${origin}/a`, { waitUntil: "domcontentloaded" });
  await inPage(() => window.notes).toEqual([["afterServer", 0]]);
  await inPage(() => [shown, document.querySelector("p").textContent, !!window.extra]).toEqual([NAME, NAME, false]);
  await inPage(headElements).toEqual(["p { color: red }", '{"path":"/a"}']);
  letLoad();
  await inPage(() => notes[1]).toEqual(["afterSlow", 1]);
  await inPage(() => _ddm.events.flatMap(({ data }) => data?.tag ?? [])).toEqual(["afterBlocked"]);

  await page.evaluate(() => _ddm.trigger("later") ?? history.pushState(0, "", "/b"));
  await inPage(headElements).toEqual(['{"path":"/b"}']);
  await inPage(() => [document.querySelectorAll("[src='/slow.js']").length, notes.length]).toEqual([1, 2]);
  expect(page.uncaught).toEqual([]);
});

test("the manual's React recipe hydrates with no mismatch", async () => {
  const manual = readFileSync(join(ROOT, "docs/server-rendering.md"), "utf8");
  const html = (id, into, keys) => ({ id, template: "html", params: { html: `<b>${id}</b>`, into }, ...keys });
  const { folder, container } = await release(
    [
      pixel("item", on("view_item"), { show: "{{event.data.sku}}" }),
      html("server", "body", { triggers: [INSTANTLY] }),
      html("browser", "body", { triggers: [INSTANTLY], run: "idle" }),
    ],
    {
      "package.json": { type: "module" },
      "react-app.js": /\/\/ react-app\.js\n(.*?)```/s.exec(manual)[1],
      "app.js": `import { createElement, useEffect } from "react";
        export function App({ product }) {
          useEffect(() => { window.isHydrated = true; });
          return createElement("h1", null, product.sku);
        }`,
      "client.js": `import { createElement } from "react"; import { hydrateRoot } from "react-dom/client"; import { App } from "./app.js";
        window.mismatches = [];
        window.hydrate = () => void hydrateRoot(document.getElementById("root"), createElement(App, { product: { sku: "A1" } }),
          { onRecoverableError: (error) => mismatches.push(error.message) });`,
    },
  );
  symlinkSync(join(ROOT, "node_modules"), folder.path("node_modules"));
  const { renderPage } = await import(pathToFileURL(folder.path("react-app.js")));
  const client = await bundle({ entryPoints: [folder.path("client.js")], bundle: true, write: false });
  const { origin, hits } = await shop(folder, (request) => renderPage(container.page(request), { sku: "A1" }), {
    "/client.js": () => client.outputFiles[0].text,
  });
  const page = await newPage();
  await page.goto(origin);
  await page.getByText("browser").waitFor();
  await page.evaluate(() => hydrate());
  await page.waitForFunction(() => window.isHydrated);
  expect([await page.evaluate(() => mismatches), page.uncaught, hits]).toEqual([[], [], ["item?A1"]]);
  expect(await page.locator("b").allTextContents()).toEqual(["server", "browser"]);
});

test("a deploy that renames a tag never fires it twice, whatever the browser has cached or the server has lost", async () => {
  const manifest = (id) => ({
    id: 1,
    tags: [
      { ...pixel("view", PAGE_VIEW), id },
      { id: "browser", triggers: [PAGE_VIEW], handler: "./started.js" },
    ],
  });
  const { folder, container: first } = await release(manifest("old").tags, {
    "started.js": "export default () => { window.hasStarted = true; };",
  });
  folder.write("manifest.json", manifest("new"));
  for (const out of ["release", "fresh"]) await build(folder.path("manifest.json"), { out: folder.path(out) });
  const [second, fresh] = await Promise.all(["release", "fresh"].map((out) => loadContainer(folder.path(out))));

  let renders;
  let serves;
  let hits = 0;
  const origin = await serve((request, response) =>
    middleware(serves)(request, response, async () => {
      if (request.url.startsWith("/hit")) hits++;
      if (!request.url.startsWith("/page")) return response.writeHead(204).end();
      response.setHeader("content-type", "text/html").end(documentOf(await renders.page(request).render()));
    }),
  );
  const visit = async (page, ...sides) => {
    [renders, serves] = sides;
    hits = 0;
    await page.goto(`${origin}/page`);
    // A container that starts sends its page view before this is answered.
    const hasStarted = await page.evaluate(() => fetch("/last").then(() => !!window.hasStarted));
    return { hits, hasStarted };
  };

  const returning = await newPage();
  const once = { hits: 1, hasStarted: true };
  expect(await visit(returning, first, first)).toEqual(once);
  expect(await visit(returning, second, second)).toEqual(once);
  expect(await visit(await newPage(), first, second)).toEqual(once);
  expect(await visit(await newPage(), second, first)).toEqual(once);

  const unlucky = await newPage();
  expect(await visit(unlucky, first, fresh)).toEqual({ hits: 1, hasStarted: false });
  expect(await visit(unlucky, first, second)).toEqual(once);
  const firesNothing = { page: () => first.page({ url: "/", headers: { "sec-purpose": "prefetch" } }) };
  expect(await visit(await newPage(), firesNothing, fresh)).toEqual(once);
});
