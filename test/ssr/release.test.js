import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import connect from "connect";
import express from "express";
import { expect, test, vi } from "vitest";
import { build } from "../../src/build/index.ts";
import { loadContainer, middleware } from "../../src/ssr/index.ts";
import { serve } from "../support/browser.js";
import { project, ROOT, run } from "../support/project.js";
import { pixel } from "../support/server.js";
import { on, PAGE_VIEW } from "../support/stage.js";

const SOURCES = {
  "manifest.json": {
    id: 1,
    tags: [
      pixel("item", on("view_item"), { show: "{{event.data.sku}}" }),
      pixel("known", [PAGE_VIEW, { type: "persisted", name: "known" }]),
      { id: "crm", runOn: "server", triggers: [on("buy")], handler: "./crm.ts", params: { key: "{{secret.CRM_KEY}}" } },
    ],
  },
  "crm.ts": `import { createHash } from "crypto";
    export default ({ params, dataLayer }: any) =>
      dataLayer.set("SIGNED_BY_SERVER", createHash("md5").update(params.key).digest("hex"));`,
};

let built;
/** A copy of one release, far from the files that it was built from. */
async function copied(files = {}) {
  if (!built) {
    const source = project(SOURCES);
    await build(source.path("manifest.json"), { out: source.path("out") });
    const names = readdirSync(source.path("out")).filter((name) => !name.startsWith("."));
    built = Object.fromEntries(names.map((name) => [`release/${name}`, source.read(`out/${name}`)]));
  }
  return project({ ...built, ...files });
}

test("a release works where it is copied, and its server code and secrets stay out of the browser's files", async () => {
  const folder = await copied();
  vi.stubEnv("CRM_KEY", "hunter2");
  const page = (await loadContainer(folder.path("release"))).page({ url: "/" });
  page.dataLayer.trigger("buy");
  const { head, fired } = await page.render();
  vi.unstubAllEnvs();
  expect([fired, head.includes("2ab96390c7dbe3439de74d0c9b0b1767"), head.includes("hunter2")]).toEqual([
    ["crm"],
    true,
    false,
  ]);
  const imports = [...folder.read("release/server.mjs").matchAll(/^import .*['"](.*)['"]/gm)].map(([, name]) => name);
  expect(imports).toEqual(["node:crypto"]);
  const mentions = Object.keys(built).filter((name) => /SIGNED_BY_SERVER|CRM_KEY/.test(built[name]));
  expect(mentions).toEqual(["release/server.mjs"]);
});

test.each([
  ["release.json", '{ "formatVersion": 2 }', /release\.json has format version 2.*Update Tagwright/],
  ["server.mjs", "export const formatVersion = 2;", /server\.mjs has format version 2.*Update Tagwright/],
  ["server.mjs", "export const", /Cannot load .*server\.mjs.*build the release again/s],
  ["release.json", "<html>", /no readable release\.json/],
])("%s as %j is refused by name", async (name, content, message) => {
  const folder = await copied({ [`release/${name}`]: content });
  await expect(loadContainer(folder.path("release"))).rejects.toThrow(message);
});

test.each([
  ["Express", express],
  ["Connect", connect],
])("the middleware under %s keeps personal pages out of shared caches, and serves the container", async (_, create) => {
  const folder = await copied();
  const app = create().use(middleware(await loadContainer(folder.path("release")), { nonce: () => "n0" }));
  app.use(async (request, response) => {
    if (!request.url.startsWith("/page")) return response.writeHead(404).end();
    if (request.url === "/page/mine") request.tagwright.dataLayer.set("user.id", 7);
    const { head } = await request.tagwright.render();
    response.setHeader("Surrogate-Control", "max-age=60");
    response.writeHead(200, { "Cache-Control": "public, s-maxage=60, max-age=5", Vary: "Accept" }).end(head);
  });
  const origin = await serve(app);
  const get = async (path, headers) => {
    const response = await fetch(origin + path, { headers });
    return { status: response.status, text: await response.text(), ...Object.fromEntries(response.headers) };
  };

  const [shared, mine] = [await get("/page"), await get("/page/mine")];
  expect(shared).toMatchObject({ vary: "Accept, Cookie", "cache-control": "public, s-maxage=60, max-age=5" });
  expect(mine).toMatchObject({ vary: "Accept, Cookie", "cache-control": "private, max-age=5" });
  expect([shared["surrogate-control"], mine["surrogate-control"]]).toEqual(["max-age=60", undefined]);
  expect(mine.text).toContain('<script nonce="n0">');

  const script = await get("/container.js?v=1");
  const { file } = JSON.parse(folder.read("release/release.json"));
  expect(script).toMatchObject({ text: folder.read("release/container.js"), "cache-control": "public, max-age=300" });
  expect((await get("/container.js", { "if-none-match": script.etag })).status).toBe(304);
  expect((await get(`/${file}`))["cache-control"]).toBe("public, max-age=31536000, immutable");
  const [, src] = /src="(\/container[^"]*)"/.exec(mine.text);
  expect(src).toBe(`/container.js?v=${file.split(".")[1]}`);
  expect(await get(src)).toMatchObject({ text: script.text, "cache-control": "public, max-age=31536000, immutable" });
  expect(await get("/container.js?v=0123456789ab")).toMatchObject({ status: 200, "cache-control": "no-store" });
  for (const path of ["/server.mjs", "/release.json", "/container.0123.js", "/other/container.js"]) {
    expect((await get(path)).status).toBe(404);
  }
});

test("the manual's Express and Fetch recipes run from the built package, with no build tool installed", async () => {
  const manual = readFileSync(join(ROOT, "docs/server-rendering.md"), "utf8");
  const recipes = [...manual.matchAll(/\/\/ ((?:express|fetch)-app\.js)\n(.*?)```/gs)].map(([, ...recipe]) => recipe);
  const folder = await copied({
    ...Object.fromEntries(recipes),
    "package.json": { type: "module" },
    "try.js": `import { app } from "./express-app.js"; import { handle } from "./fetch-app.js";
      const show = async (response) => console.log(response.headers.get("cache-control"), /hit.item.\\w+/.exec(await response.text())?.[0]);
      const server = app.listen(0, "127.0.0.1", async () => {
        await show(await fetch("http://127.0.0.1:" + server.address().port + "/p/B2"));
        await show(await handle(new Request("https://shop.test/")));
        console.log((await handle(new Request("https://shop.test/container.js"))).headers.get("content-type"));
        server.close().closeAllConnections();
      });`,
  });
  mkdirSync(folder.path("node_modules"));
  for (const name of ["package.json", "dist"]) {
    cpSync(join(ROOT, name), folder.path(`node_modules/tagwright/${name}`), { recursive: true });
  }
  for (const name of ["express", "mitt", "path-to-regexp", "on-headers", "vary"]) {
    symlinkSync(join(ROOT, "node_modules", name), folder.path(`node_modules/${name}`));
  }
  expect(await run(process.execPath, ["try.js"], { cwd: folder.dir })).toEqual({
    code: 0,
    stdout: "private hit/item?B2\nprivate hit/item?A1\ntext/javascript; charset=utf-8\n",
    stderr: "",
  });
});
