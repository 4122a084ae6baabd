import { join } from "node:path";
import { globSync } from "tinyglobby";
import { describe, expect, test } from "vitest";
import { checkManifest } from "../src/authoring/index.ts";
import { loadSuite } from "../src/testing/index.ts";
import { ROOT } from "./support/project.js";

const folder = join(ROOT, "manifests");
const examples = globSync(["*.{yaml,json,ts,js,csv,xlsx}", "*/manifest.*"], {
  cwd: folder,
  ignore: "**/*.scenarios.*",
});

test("the examples are written in YAML, in TypeScript and as a spreadsheet", () => {
  expect(examples.map((file) => file.split(".").at(-1))).toEqual(expect.arrayContaining(["yaml", "ts", "csv"]));
});

describe.each(examples)("%s", async (example) => {
  const file = join(folder, example);
  const { scenarios } = await loadSuite(file);

  test("has scenarios, and no problem", async () => {
    expect(scenarios).not.toEqual([]);
    expect((await checkManifest(file)).problems).toEqual([]);
  });

  for (const { name, run } of scenarios) test(name, run);
});
