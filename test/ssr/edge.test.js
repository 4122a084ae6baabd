import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { EdgeRuntime } from "edge-runtime";
import { build as bundle } from "esbuild";
import { expect, test } from "vitest";
import { build } from "../../src/build/index.ts";
import { containerFrom } from "../../src/ssr/index.ts";
import { filesShownIn } from "../support/manual.js";
import { project, ROOT, run } from "../support/project.js";
import { pixel } from "../support/server.js";
import { on } from "../support/stage.js";

const MANIFEST = {
  id: 1,
  private: ["cost"],
  consent: { sources: [{ type: "cookie", name: "choice" }] },
  tags: [
    pixel("item", on("view_item"), { show: "{{event.data.sku}}", consent: ["ads"] }),
    { id: "crm", runOn: "server", triggers: [on("view_item")], handler: "./crm.js", params: { key: "{{secret.KEY}}" } },
  ],
};

/** The manual's recipes beside a release, with the built package and Hono installed. */
async function site(files) {
  const folder = project({
    ...filesShownIn("server-rendering.md"),
    "package.json": { type: "module" },
    "manifest.json": MANIFEST,
    "crm.js": `export default async ({ params, dataLayer }) => dataLayer.set("keyLength", params.key.length);`,
    ...files,
  });
  mkdirSync(folder.path("node_modules"));
  symlinkSync(ROOT, folder.path("node_modules/tagwright"), "junction");
  symlinkSync(join(ROOT, "node_modules/hono"), folder.path("node_modules/hono"), "junction");
  const { release } = await build(folder.path("manifest.json"), { out: folder.path("release") });
  return { folder, release };
}

/** Bundles a module, and gives a function that evaluates code beside its `exported` names, with no Node around. */
async function atTheEdge(contents, resolveDir, conditions = ["edge-light"]) {
  const stdin = { contents, resolveDir };
  const { outputFiles } = await bundle({ stdin, conditions, bundle: true, write: false, globalName: "exported" });
  const runtime = new EdgeRuntime({ initialCode: outputFiles[0].text });
  expect(runtime.evaluate("typeof process + typeof Buffer + typeof require")).toBe("undefined".repeat(3));
  return (code) => runtime.evaluate(`(async () => { ${code} })()`);
}

test("the manual's worker renders a release with none of Node's modules", async () => {
  const { folder, release } = await site();
  const evaluate = await atTheEdge(`export { default } from "./worker.js";`, folder.dir);
  const [cache, html] = await evaluate(`
    const request = new Request("https://shop.test/", { headers: { cookie: "choice=ads" } });
    const response = await exported.default.fetch(request, { KEY: "seven77" });
    return [response.headers.get("cache-control"), await response.text()];`);
  expect(cache).toBe("private");
  for (const part of ['src="/hit/item?A1"', `src="/${release.file}"`, '"keyLength",7']) expect(html).toContain(part);
});

test.each([["edge-light"], ["workerd"], ["worker"], ["browser"]])(
  "under the condition %s a manifest in code renders, and what needs Node says so",
  async (condition) => {
    const evaluate = await atTheEdge(`export * from "tagwright/ssr";`, ROOT, [condition]);
    const manifest = JSON.stringify({ tags: [pixel("item", on("view_item"))] });
    const fired = await evaluate(`
      const page = exported.createContainer(${manifest}).page(new Request("https://shop.test/"));
      page.dataLayer.trigger("view_item");
      return (await page.render()).fired.join();`);
    expect(fired).toBe("item");
    await expect(evaluate("await exported.loadContainer('release')")).rejects.toThrow("give it to containerFrom");
    await expect(evaluate("exported.middleware()")).rejects.toThrow("call container.page(request)");
  },
);

test.each([
  [{ release: { formatVersion: 1, file: "container.0.js" } }, "takes { server, release }"],
  [{ server: {}, release: { formatVersion: 2, file: "container.0.js" } }, "release.json has format version 2"],
  [{ server: { formatVersion: 2 }, release: { file: "container.0.js" } }, "server.mjs has format version 2"],
])("containerFrom refuses %j", (imported, message) => {
  expect(() => containerFrom(imported)).toThrow(message);
});

test("the manual's Hono recipe renders, keeps a personal page private, and serves the page's container", async () => {
  const { folder } = await site({
    "try.js": `import { app } from "./hono-app.js";
      const page = await app.request("https://shop.test/p/B2", { headers: { cookie: "choice=ads" } });
      const html = await page.text();
      const script = await app.request(/src="(.container[^"]*)"/.exec(html)[1]);
      console.log(JSON.stringify({ html, ...Object.fromEntries(page.headers), script: await script.text() }));`,
  });
  const { stdout, stderr } = await run(process.execPath, ["try.js"], { cwd: folder.dir, env: { KEY: "seven77" } });
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toMatchObject({
    html: expect.stringContaining('<img src="/hit/item?B2"'),
    "cache-control": "private",
    vary: "Cookie",
    script: folder.read("release/container.js"),
  });
});
