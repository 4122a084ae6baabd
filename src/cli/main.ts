#!/usr/bin/env node
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError } from "../authoring/problems.js";
import build from "./commands/build.js";

const { version, description } = createRequire(import.meta.url)("../../package.json");
const program = new Command("tagwright").description(description).version(version).exitOverride().showHelpAfterError();

// Each command imports its tools only when it runs.
for (const addCommand of [build]) addCommand(program);

// A reader such as `head` may close the pipe early.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode && 2;
  else if (error instanceof InputError) {
    console.error(error.message);
    process.exitCode = 1;
  } else throw error;
}
