import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, run } from "../support/project.js";
import { surfaceOf } from "./surface.js";
import { fixture } from "./written.js";

const pairsOf = (entries) => entries.flatMap(([owner, names]) => names.map((name) => `${owner}: ${name}`));
const lines = readFileSync(fixture("surface.txt"), "utf8").trim().split(/\r?\n/);
const released = pairsOf(lines.map((line) => line.split(": ")).map(([owner, names]) => [owner, names.split(" ")]));
const today = pairsOf(Object.entries(await surfaceOf(ROOT)));

test("every released export, member, command, flag and manifest key is still offered", () => {
  expect(released).toContain("manifest.tags.triggers(scroll): depth");
  expect(released.filter((pair) => !today.includes(pair) && !pair.includes(" demands: "))).toEqual([]);
});

test("no released command demands a flag that it did not", () => {
  const wasReleased = (pair) => released.some((each) => each.startsWith(`${pair.split(" demands: ")[0]}: `));
  const demands = today.filter((pair) => pair.includes(" demands: ") && wasReleased(pair));
  expect(released).toEqual(expect.arrayContaining(demands));
});

test("a strict program that was written against the release still compiles", async () => {
  expect(existsSync(join(ROOT, "dist/index.d.ts")), "The declarations are missing. Run npm run build.").toBe(true);
  const options = [
    "--ignoreConfig",
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--types",
    "node",
  ];
  const { code, stdout } = await run(join(ROOT, "node_modules/.bin/tsc"), [...options, fixture("program.mts")], {
    cwd: ROOT,
  });
  expect({ code, stdout }).toEqual({ code: 0, stdout: "" });
});
