import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../authoring/problems.js";
import type { DeadLetterOptions } from "../../relay/dead-letters.js";
import type { ServerOptions } from "../../relay/server.js";

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Write a number from 0 to 65535.");
}

export default function addRelay(program: Command): void {
  program
    .command("relay")
    .description("run a release's relay tags as a server")
    .argument("<release>", "the release folder")
    .option("--port <n>", "the port, or 0 for a free one", parsePort, 8787)
    .option("--host <address>", "the address to listen on; 0.0.0.0 for all", "127.0.0.1")
    .option("--data <dir>", "the folder of the queue")
    .addOption(new Option("--redis <url>", "keep the queue on Redis, for several machines").env("TAGWRIGHT_REDIS"))
    .addOption(
      new Option("--dead-letters [action]", "in place of serving: handle the deliveries that were given up")
        .choices(["list", "retry", "discard"])
        .preset("list"),
    )
    .option("--tag <id>", "with --dead-letters: only this tag's")
    .option("--json", "with --dead-letters: a line of JSON for each, with its event")
    .action(async (release: string, options: ServerOptions & DeadLetterOptions, command: Command) => {
      if (!options.data && !options.redis)
        command.error("error: the queue needs a place: add --data <dir> or --redis <url>");
      if (!options.deadLetters && (options.tag || options.json))
        command.error("error: --tag and --json need --dead-letters");
      try {
        if (options.deadLetters) {
          const { handleDeadLetters } = await import("../../relay/dead-letters.js");
          for await (const line of handleDeadLetters(release, options)) console.log(line);
        } else {
          await (await import("../../relay/server.js")).serveRelay(release, options);
          // A tag's own module may hold a timer or a connection open.
          process.exit();
        }
      } catch (error) {
        throw (error as Error).name === "RelayError" ? new InputError((error as Error).message) : error;
      }
    });
}
