import type { Command } from "commander";
import type { TestOptions } from "../../testing/command.js";

export default function addTest(program: Command): void {
  program
    .command("test")
    .description("run a manifest's scenarios on its real container, with no network")
    .argument("[manifest]", "the manifest (default: manifest.yaml)")
    .argument("[scenarios...]", "files or folders (default: NAME.scenarios.yaml and NAME.*.scenarios.yaml beside it)")
    .option("-u, --update", "record each scenario's firings and requests as its snapshot")
    .option("--env <name>", "the environment (default: production)")
    .option("--name <text>", "run only the scenarios whose names hold this text")
    .option("--json", "print the results as JSON")
    .action(async (manifest: string | undefined, files: string[], options: TestOptions) => {
      const { testManifest } = await import("../../testing/command.js");
      if (!(await testManifest(manifest, { ...options, files }))) process.exitCode = 1;
    });
}
