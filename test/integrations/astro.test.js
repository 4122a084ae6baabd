import { expect, test } from "vitest";
import { installedApp, SLOW, watch } from "../support/apps.js";
import { newPage } from "../support/browser.js";
import { filesShownIn } from "../support/manual.js";

const app = installedApp("astro");

test("the manual's Astro recipe fires each tag once, on one side", { timeout: SLOW }, async () => {
  expect(app.read("src/middleware.js")).toBe(filesShownIn("frameworks.md")["src/middleware.js"]);
  await app.run(["node_modules/tagwright/dist/cli/main.js", "build", "manifest.yaml", "--out", "release"]);
  await app.run(["node_modules/astro/astro.js", "build"]);
  const { origin } = await app.start(["dist/server/entry.mjs"]);
  const fromServer = "item?sku=A1&url=https://shop.example/p/A1";

  const page = await newPage();
  const { hits, complaints } = await watch(page);
  await page.route("**/favicon.ico", (route) => route.fulfill({ status: 204 }));
  const response = await page.goto(`${origin}/p/A1`);
  await expect.poll(() => hits.toSorted()).toEqual([fromServer, "title?title=Shop"]);
  expect([response.headers()["cache-control"], complaints]).toEqual(["private", []]);

  const plain = await newPage({ javaScriptEnabled: false });
  const seen = await watch(plain);
  await plain.goto(`${origin}/p/A1`);
  await expect.poll(() => seen.hits).toEqual([fromServer]);
});
