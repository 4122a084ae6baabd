// How long `tagwright import gtm` takes for generated containers, with its runs of `check`. Build first.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomExport } from "../support/gtm-random.js";
import { randomOf } from "../support/random.js";

const CLI = join(import.meta.dirname, "../../dist/cli/main.js");
const folder = mkdtempSync(join(tmpdir(), "tagwright-"));

console.log("| tags | triggers | variables | export | import |\n|--:|--:|--:|--:|--:|");
for (const [tags, triggers, variables] of [
  [30, 20, 50],
  [350, 300, 500],
  [1000, 700, 1500],
]) {
  const file = join(folder, "export.json");
  writeFileSync(file, JSON.stringify(randomExport(randomOf(1), { tags, triggers, variables, oddness: 0.02 }), null, 4));
  const start = performance.now();
  execFileSync(process.execPath, [CLI, "import", "gtm", file, "--out", join(folder, `${tags}`)], {
    maxBuffer: 2 ** 28,
  });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`| ${tags} | ${triggers} | ${variables} | ${Math.round(statSync(file).size / 1000)} kB | ${seconds} s |`);
}
rmSync(folder, { recursive: true });
