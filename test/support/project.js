import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const ROOT = resolve(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli/main.js");

/** A command ends before Node's optimising compiler has paid off. Without it, a build takes a third less CPU time. */
const SHORT_RUN = ["--no-opt"];

/** Runs a program, and gives its exit code and output in place of throwing. */
export const run = (program, args, options) =>
  new Promise((done) => {
    execFile(program, args, { maxBuffer: 2 ** 28, ...options }, (error, stdout, stderr) =>
      done({ code: error ? (error.code ?? 1) : 0, stdout, stderr }),
    );
  });

/** A folder of files that lasts for one test. An object is written as JSON. */
export function project(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "tagwright-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name) => join(dir, name);
  const write = (name, content) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    const isRaw = typeof content === "string" || content instanceof Uint8Array;
    writeFileSync(path(name), isRaw ? content : JSON.stringify(content, null, 2));
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    dir,
    path,
    write,
    read: (name) => readFileSync(path(name), "utf8"),
    /** Runs the built command in the folder. */
    tagwright: (...args) => run(process.execPath, [...SHORT_RUN, CLI, ...args], { cwd: dir }),
  };
}
