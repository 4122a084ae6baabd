import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { importGtm } from "../../src/gtm/index.ts";
import { ALL_PAGES, exportOf, onEvent, tag, witness } from "../support/gtm.js";
import { project } from "../support/project.js";

const SHOP = exportOf({
  trigger: [onEvent("go")],
  tag: [witness("Café", ["go"]), tag("Old \u001b[2J", "ua", {}, [ALL_PAGES])],
});
const importIn = (folder, options) => importGtm(folder.path("export.json"), { out: folder.path("out"), ...options });

test("the command prints its report, and writes a manifest that builds", async () => {
  const folder = project({ "export.json": SHOP });
  const { code, stdout } = await folder.tagwright("import", "gtm", "export.json", "--out", "out");
  expect(code).toBe(0);
  expect(stdout).toContain("2 tags: 1 converted, 0 partial, 1 skipped.");
  expect(stdout).toContain("Café: analytics_storage");
  expect(stdout).not.toContain("\u001b");
  expect(JSON.parse(folder.read("out/report.json")).tags[0]).toMatchObject({
    name: "Café",
    status: "converted",
    reasons: [],
  });
  expect(await folder.tagwright("build", "out/manifest.yaml", "--out", "release")).toMatchObject({ code: 0 });
});

test("no file is overwritten unasked", async () => {
  const folder = project({ "export.json": SHOP, "out/manifest.yaml": "mine" });
  await expect(importIn(folder)).rejects.toThrow(/manifest.yaml exists already.*--force/);
  expect([folder.read("out/manifest.yaml"), existsSync(folder.path("out/report.json"))]).toEqual(["mine", false]);
  await importIn(folder, { force: true });
  expect(folder.read("out/manifest.yaml")).toContain("name: Café");
});

test.each([
  ["a server container", exportOf({ container: { usageContext: ["SERVER"] } }), "a server container"],
  ["an app's container", exportOf({ container: { usageContext: ["androidSdk5"] } }), "a container for ANDROID"],
  ["other JSON", { tags: [] }, "not an export"],
  ["a page", "<!doctype html>", "not an export"],
  ["an empty file", "", "not an export"],
  ["a file that was cut short", JSON.stringify(SHOP).slice(0, 200), "export.json:1:"],
  ["a tag with no type", exportOf({ tag: [{ name: "It" }] }), /export.json:\d+:\d+.*tag.0.type is missing/],
])("refuses %s, and writes nothing", async (_, content, message) => {
  const folder = project({ "export.json": content });
  await expect(importIn(folder)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
  expect(existsSync(folder.path("out"))).toBe(false);
});

test.each([
  ["in UTF-16", Buffer.from(`\ufeff${JSON.stringify(SHOP)}`, "utf16le")],
  [
    "as the API gives it",
    JSON.stringify(SHOP.containerVersion).replace("CUSTOM_EVENT", "customEvent").replace("EQUALS", "equals"),
  ],
])("an export %s reads like any other", async (_, content) => {
  const [plain, other] = [project({ "export.json": SHOP }), project({ "export.json": content })];
  expect(await importIn(other)).toEqual(await importIn(plain));
  expect(other.read("out/manifest.yaml")).toBe(plain.read("out/manifest.yaml"));
});
