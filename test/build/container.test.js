import { expect, test } from "vitest";
import { containerOf, site } from "../support/browser.js";

const onBuy = { id: "buy", triggers: [{ type: "event", name: "buy" }] };

test("a container is the same whatever the process has built before, and follows its author's edits", async () => {
  const manifest = {
    tags: [
      { ...onBuy, template: "cookie", params: { name: "a", value: "b" } },
      { ...onBuy, id: 2 },
    ],
  };
  const first = await containerOf(manifest);
  expect(await containerOf(manifest, { "record.js": "export default () => alert('edited')" })).toContain("edited");
  await containerOf({ tags: [{ ...onBuy, triggers: [{ type: "click" }] }] });
  expect(await containerOf(manifest)).toBe(first);
});

test("a built container fires a tag in a browser", async () => {
  const { page, fired } = await site({ manifest: { tags: [{ ...onBuy, params: { sum: "{{event.data.sum}}" } }] } });
  await page.evaluate(() => dataLayer.push({ event: "buy", sum: 5 }));
  expect(await fired()).toEqual([["buy", { sum: 5 }]]);
  expect(page.uncaught).toEqual([]);
});

test("refuses a secret in a browser tag, also inside a variable that a server tag shares", async () => {
  const params = { key: "{{var.key}}" };
  const manifest = {
    variables: { key: { type: "constant", value: "{{secret.KEY}}", convert: "trim" } },
    tags: [
      { ...onBuy, id: "server", runOn: "server", params },
      { ...onBuy, params },
    ],
  };
  await expect(containerOf(manifest)).rejects.toThrow("{{secret.KEY}} would reach the browser");
});

test("a handler saved as UTF-16 reads like one in UTF-8", async () => {
  const source = Buffer.from('\ufeffexport default () => alert("Crème");', "utf16le");
  const code = await containerOf({ tags: [{ ...onBuy, handler: "./own.js" }] }, { "own.js": source });
  expect(code).toMatch(/alert\("Cr(è|\\xE8)me"\)/);
});
