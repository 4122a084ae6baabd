// How long `tagwright import gtm` takes for generated containers, with its runs of `check`. Build first.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { randomExport } from "../support/gtm-random.js";
import { randomOf } from "../support/random.js";

const CLI = join(import.meta.dirname, "../../dist/cli/main.js");
const folder = mkdtempSync(join(tmpdir(), "tagwright-"));

/** Spreads an export's items over twelve folders, each of which the import writes as a file. */
function inFolders(generated) {
  const { containerVersion: version } = generated;
  version.folder = Array.from({ length: 12 }, (_, index) => ({ folderId: `${index}`, name: `Folder ${index}` }));
  for (const [index, item] of [...version.tag, ...version.trigger, ...version.variable].entries()) {
    item.parentFolderId = `${index % version.folder.length}`;
  }
  return generated;
}

console.log("| tags | triggers | variables | export | import |\n|--:|--:|--:|--:|--:|");
for (const [tags, triggers, variables] of [
  [30, 20, 50],
  [350, 300, 500],
  [1000, 700, 1500],
]) {
  const file = join(folder, "export.json");
  const generated = randomExport(randomOf(1), { tags, triggers, variables, oddness: 0.02 });
  writeFileSync(file, JSON.stringify(inFolders(generated), null, 4));
  const start = performance.now();
  execFileSync(process.execPath, [CLI, "import", "gtm", file, "--out", join(folder, `${tags}`)], {
    maxBuffer: 2 ** 28,
  });
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`| ${tags} | ${triggers} | ${variables} | ${Math.round(statSync(file).size / 1000)} kB | ${seconds} s |`);
}
rmSync(folder, { recursive: true });
