// The examples in the manual's pages on the engine, run as they are written.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { Window } from "happy-dom";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import * as library from "../../src/index.ts";
import { ROOT } from "../support/project.js";
import { fakeTime, INSTANTLY, stage, tag } from "../support/stage.js";

const blocks = (page, language) =>
  [...readFileSync(join(ROOT, "docs", page), "utf8").matchAll(/^```(\w+)\n(.*?)^```/gms)].flatMap(([, kind, code]) =>
    kind === language ? code : [],
  );

/** Runs the library page's example that holds the text, and gives its exports and what it printed. */
function runExample(text) {
  const source = blocks("library.md", "ts").find((code) => code.includes(text));
  const [module, printed] = [{}, []];
  const { code } = transformSync(source, { loader: "ts", format: "cjs" });
  const log = (line) => printed.push(line);
  Function("module", "require", "console", code)(module, () => ({ ...library, __esModule: true }), { log });
  return { ...module.exports, printed };
}

test("each whole manifest runs", () => {
  const manifests = ["data-layer.md", "firing.md"].flatMap((page) => blocks(page, "yaml")).map((text) => parse(text));
  const faultsOf = (manifest) => {
    const { document, MutationObserver } = new Window();
    return stage(manifest, { globals: { document, MutationObserver } }).faults;
  };
  expect(manifests.map(faultsOf)).toEqual([[], [], [], []]);
});

test("the programs print what they say", () => {
  vi.stubGlobal("_ddm", undefined);
  vi.stubGlobal("_dd", undefined);
  expect([runExample("Welcome").printed, runExample("type Host").printed]).toEqual([["Welcome, Ada"], ["/cart"]]);
});

test("the subclass leaves out the advertising tags", () => {
  const tags = [tag("ad", INSTANTLY, { consent: ["ad_storage"] }), tag("other", INSTANTLY)];
  const { ddm, fired } = stage(tags, { Manager: runExample("WithoutAds").WithoutAds });
  ddm.consent({ ad_storage: true });
  expect(fired()).toEqual(["other"]);
});

test("the trigger fires for a product that was not added in time", () => {
  fakeTime();
  const trigger = { type: runExample("defineTrigger").default, params: { within: "30s" }, uses: ["event"] };
  const { push, fired } = stage([tag("t", trigger, { show: "{{event.data.sku}}" })]);
  push({ event: "view_item", sku: "a" }, { event: "add_to_cart" }, { event: "view_item", sku: "b" });
  vi.advanceTimersByTime(60_000);
  expect(fired()).toEqual(["t:b"]);
});

test("the template loads its script after consent", () => {
  const loadScript = vi.fn(async () => {});
  const keys = { template: runExample("defineTemplate").default, params: { account: "a b" } };
  const { ddm } = stage([tag("t", INSTANTLY, keys)], { host: { loadScript } });
  expect(loadScript).not.toHaveBeenCalled();
  ddm.consent({ functionality_storage: true });
  expect(loadScript.mock.lastCall[0]).toBe("https://chat.example.com/a%20b.js");
});
