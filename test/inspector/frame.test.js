import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { newPage, serve } from "../support/browser.js";
import { debugContainer, saveVisit, servePage } from "../support/inspector.js";
import { ROOT } from "../support/project.js";
import { on, sharedManifest } from "../support/scenarios.js";

const manifest = sharedManifest({ tags: [{ id: "buy", name: "Purchase", triggers: on("buy") }] });

test("a panel follows a frame on another origin, which reports to no other parent", async () => {
  const entryPoints = [join(ROOT, "src/inspector/panel/panel.ts")];
  const [{ text }] = (await build({ entryPoints, bundle: true, write: false, globalName: "inspector" })).outputFiles;
  let preview;
  const parent = (_, response) =>
    response
      .setHeader("content-type", "text/html")
      .end(`<div id="host" style="height: 600px"></div><iframe src="${preview}"></iframe>
      <script>${text}
        window.messages = 0;
        addEventListener("message", () => messages++);
        window.panel = inspector.mountPanel(host, { onEdit: (id) => window.edited = id });
        inspector.followFrame(document.querySelector("iframe"), panel, (report) => (window.tags = report.tags, panel.show(report)));
      </script>`);
  const [studio, stranger] = [await serve(parent), await serve(parent)];
  preview = await servePage(await debugContainer(manifest, { reportTo: studio }), {
    before: "dataLayer.push({ event: 'buy' })",
  });

  const other = await newPage();
  await other.goto(stranger);
  const page = await newPage();
  await page.goto(studio);
  await page.getByRole("button", { name: /^Purchase Fired once/ }).waitFor();
  expect(await page.evaluate("tags")).toMatchObject([{ id: "buy", status: "fired" }]);
  expect(await page.frames()[1].locator("tagwright-inspector").count()).toBe(0);

  await page.evaluate("panel.select('buy')");
  await page.getByRole("button", { name: "Edit tag" }).click();
  expect(await page.evaluate("edited")).toBe("buy");
  expect((await saveVisit(page)).yaml).toContain("push: { event: buy }");
  expect(await other.evaluate("messages")).toBe(0);
});
