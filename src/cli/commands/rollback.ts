import type { Command } from "commander";

export default function addRollback(program: Command): void {
  program
    .command("rollback")
    .description("make an earlier release the live one again")
    .argument("<dir>", "the release folder")
    .argument("[release]", "its id or hash (default: the one that the live release replaced)")
    .action(async (dir: string, name?: string) => {
      const { rollback } = await import("../../build/releases.js");
      const { releaseId, env, builtAt } = await rollback(dir, name);
      console.log(`${dir} now holds release ${releaseId}, built for ${env} on ${builtAt.slice(0, 10)}.`);
      console.log("The manifest is unchanged: mend it before the next build.");
    });
}
