import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { installedApp, SLOW, watch } from "../support/apps.js";
import { newPage } from "../support/browser.js";
import { filesShownIn } from "../support/manual.js";

const VITE = "node_modules/vite/bin/vite.js";
const FIRST = ["view", "item?sku=kettle"];
const app = installedApp("vite");
const start = (...args) => app.start([VITE, ...args, "--host", "HOST", "--port", "PORT"]);

async function shop(address) {
  const page = await newPage();
  const { hits, complaints } = await watch(page);
  await page.goto(address);
  await page.getByRole("button", { name: "Next product" }).click();
  await expect.poll(() => hits.toSorted(), { timeout: 120_000 }).toEqual([...FIRST, "item?sku=teapot"].sort());
  expect(complaints).toEqual([]);
  hits.length = 0;
  return { page, hits };
}

describe("with Vite", { timeout: SLOW }, () => {
  test("a build holds the container that the command builds, and each event fires once", async () => {
    expect(app.read("vite.config.js")).toBe(filesShownIn("frameworks.md")["vite.config.js"]);
    await app.run([VITE, "build"]);
    await app.run(["node_modules/tagwright/dist/cli/main.js", "build", "manifest.yaml", "--out", "release"]);
    const { file } = JSON.parse(app.read("release/release.json"));
    expect(readdirSync(app.path("dist")).sort()).toEqual(
      ["assets", file, `${file}.map`, "container.js", "index.html"].sort(),
    );
    expect(app.read(`dist/${file}`)).toBe(app.read("release/container.js"));
    expect(app.read("dist/index.html")).toMatch(RegExp(`<meta charset="utf-8">\\s*<script>.*src="/${file}"`, "s"));
    await shop((await start("preview")).origin);
  });

  test("a page in a folder finds the container under a relative base, with the nonce", async () => {
    mkdirSync(app.path("deep/er"), { recursive: true });
    const policy = `<meta http-equiv="Content-Security-Policy" content="script-src 'nonce-n0nce'">`;
    writeFileSync(app.path("deep/er/index.html"), app.read("index.html").replace("<head>", `<head>${policy}`));
    const more = `base: "./", html: { cspNonce: "n0nce" }, build: { rollupOptions: { input: "deep/er/index.html" } },`;
    app.edit("vite.config.js", (text) => text.replace("plugins", `${more} plugins`));
    await app.run([VITE, "build"]);
    expect(app.read("dist/deep/er/index.html")).toContain('src="../../container.');
    await shop(`${(await start("preview")).origin}/deep/er/`);
  });

  test("an error in the manifest fails the build, and names its place", async () => {
    app.edit("manifest.yaml", (text) => text.replace("pixel", "pixl"));
    await expect(app.run([VITE, "build"])).rejects.toThrow(/manifest\.yaml:5:\d+: error: .*pixl/);
  });

  test("development shows the inspector and the manifest's errors, and fires once under Strict Mode", async () => {
    const server = await start("--base", "/shop/");
    const { page, hits } = await shop(`${server.origin}/shop/`);
    await page.getByRole("complementary", { name: "Tagwright inspector" }).waitFor();

    app.edit("manifest.yaml", (text) => text.replace("pixel", "pixl"));
    await page
      .locator("vite-error-overlay")
      .getByText(/manifest\.yaml:5/)
      .waitFor();
    expect(server.output).toMatch(/manifest\.yaml:5:\d+: error/);
    app.edit("manifest.yaml", (text) => text.replace("pixl", "pixel").replace("/hit/view", "/hit/edited"));
    await expect.poll(() => hits.toSorted(), { timeout: 120_000 }).toEqual(["edited", FIRST[1]]);
    expect(await page.locator("vite-error-overlay").count()).toBe(0);
  });
});
