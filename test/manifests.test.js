import { extname, join, relative } from "node:path";
import { globSync } from "tinyglobby";
import { describe, expect, test } from "vitest";
import { checkManifest } from "../src/authoring/index.ts";
import { loadSuite } from "../src/testing/index.ts";
import { ROOT } from "./support/project.js";

const folder = join(ROOT, "manifests");
const files = globSync("*.{yaml,json,ts,js,csv,xlsx}", { cwd: folder, ignore: "*.scenarios.*" }).map((name) =>
  join(folder, name),
);
const checked = await Promise.all(files.map(async (file) => ({ file, ...(await checkManifest(file)) })));
const isIncluded = (file) => checked.some((other) => other.file !== file && other.loaded?.files.includes(file));
const examples = checked.filter(({ file }) => !isIncluded(file));

test("the examples are written in YAML, in TypeScript and as a spreadsheet", () => {
  const endings = examples.flatMap(({ loaded }) => loaded.files.map((file) => extname(file)));
  expect(endings).toEqual(expect.arrayContaining([".yaml", ".ts", ".csv"]));
});

for (const { file, problems } of examples) {
  describe(relative(folder, file), async () => {
    const { scenarios } = await loadSuite(file);

    test("has scenarios, and no problem", () => {
      expect(scenarios).not.toEqual([]);
      expect(problems).toEqual([]);
    });

    for (const { name, run } of scenarios) test(name, run);
  });
}
