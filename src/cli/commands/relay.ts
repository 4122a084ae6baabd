import { type Command, Option } from "commander";
import { InputError } from "../../authoring/problems.js";
import type { CommandOptions } from "../../relay/commands.js";
import type { ServerOptions } from "../../relay/server.js";
import { parsePort } from "../ports.js";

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
    .option("--status", "in place of serving: count each tag's waiting deliveries and dead letters")
    .option(
      "--erase <person>",
      "in place of serving: delete all that is stored for an email address or visitor id; may be repeated",
      (person: string, earlier: string[] = []) => [...earlier, person],
    )
    .option("--move <id>", "in place of serving: file what is stored for a tag that is gone under another")
    .option("--to <id>", "with --move: the tag's new id")
    .option("--json", "in place of serving: print lines of JSON; a dead letter's has its event")
    .option("--follow", "take up each new release in the folder, with no restart")
    .option("--adopt", "serve from a --data folder that was another container's, and make it this one's")
    .action(async (release: string, options: ServerOptions & CommandOptions, command: Command) => {
      const { data, redis, deadLetters, status, erase, move, to, tag, json, adopt } = options;
      const actions = [deadLetters, status, erase, move].filter((action) => action !== undefined).length;
      if (!data && !redis) command.error("error: the queue needs a place: add --data <dir> or --redis <url>");
      if (actions > 1) command.error("error: give only one of --dead-letters, --status, --erase and --move");
      if (tag && !deadLetters) command.error("error: --tag needs --dead-letters");
      if (json && !actions) command.error("error: --json needs --dead-letters, --status, --erase or --move");
      if ((move === undefined) !== (to === undefined)) command.error("error: write --move <old id> --to <new id>");
      if (adopt && (actions || redis)) command.error("error: --adopt is for serving from a --data folder");
      try {
        if (actions) {
          const { runCommand } = await import("../../relay/commands.js");
          for await (const line of runCommand(release, options, console.error)) console.log(line);
        } else {
          await (await import("../../relay/server.js")).serveRelay(release, options);
          // A Redis that is away may hold a connection open.
          process.exit();
        }
      } catch (error) {
        throw error instanceof Error && error.name === "RelayError" ? new InputError(error.message) : error;
      }
    });
}
