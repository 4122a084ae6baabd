import type { Command } from "commander";
import { formatBriefly } from "../../authoring/groups.js";
import type { BuildOptions } from "../../build/build.js";

const number = (value: number): string => value.toLocaleString("en");

export default function addBuild(program: Command): void {
  program
    .command("build")
    .description("check a manifest and write its release")
    .argument("<manifest>", "a YAML, JSON, CSV, XLSX, TypeScript or JavaScript file")
    .requiredOption("--out <dir>", "the release folder")
    .option("--env <name>", "the environment (default: production)")
    .option("--debug", "add the inspector to the container")
    .action(async (manifest: string, options: BuildOptions) => {
      const { build } = await import("../../build/build.js");
      const { release, warnings } = await build(manifest, options);
      const { releaseId, env, tags, sizes, parts } = release;
      for (const text of formatBriefly(warnings)) console.error(text);
      console.log(
        `Built release ${releaseId} for ${env} in ${options.out}: ${number(tags)} tag${tags === 1 ? "" : "s"}\n`,
      );
      for (const [part, bytes] of Object.entries(parts)) console.log(`${number(bytes).padStart(9)}  ${part}`);
      console.log(`${number(sizes.bytes).padStart(9)}  bytes in container.js; ${number(sizes.gzip)} gzipped`);
    });
}
