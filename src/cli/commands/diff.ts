import type { Command } from "commander";

export default function addDiff(program: Command): void {
  program
    .command("diff")
    .description("say what changed between two manifests or releases")
    .argument("<before>", "a manifest, a release folder, or folder@release")
    .argument("[after]", "the same; leave it out to see what a folder's live release changed")
    .option("--env <name>", "compare manifests as they are in this environment")
    .option("--json", "print the changes as JSON")
    .action(async (before: string, after: string | undefined, options: { env?: string; json?: boolean }) => {
      const { diff } = await import("../../build/compare.js");
      const { formatChanges } = await import("../../authoring/diff/index.js");
      const changes = await diff(before, after, options);
      console.log(options.json ? JSON.stringify({ formatVersion: 1, changes }, null, 2) : formatChanges(changes));
    });
}
