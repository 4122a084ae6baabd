// Runs the benchmarks in this folder, or those named: `npm run bench -- peers server`. Each prints Markdown.
import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { join } from "node:path";

const all = readdirSync(import.meta.dirname).flatMap((file) => /^(?!run\.)(.*)\.mjs$/.exec(file)?.[1] ?? []);
const wanted = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = wanted.find((name) => !all.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Name one of: ${all.join(", ")}.`);
  process.exit(2);
}

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const name of wanted) {
  console.log(`\n## ${name}\n`);
  execFileSync(process.execPath, ["--expose-gc", join(import.meta.dirname, `${name}.mjs`)], { stdio: "inherit" });
}
