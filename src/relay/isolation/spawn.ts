import { type ChildProcess, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { getHeapStatistics } from "node:v8";
import { RelayError } from "../errors.js";

/** A process's heap in MB, unless the relay's own was given a size. */
const HEAP = 512;
const HEAP_FLAG = /--max[-_]old[-_]space[-_]size/;

/** The built program, whether this file is in `src`, in `dist`, or in the bundle of a user's server. */
function childProgram(): string {
  const beside = fileURLToPath(new URL("../../../dist/relay/isolation/child.js", import.meta.url));
  if (existsSync(beside)) return beside;
  try {
    const installed = createRequire(import.meta.url).resolve("tagwright/package.json");
    return join(dirname(installed), "dist/relay/isolation/child.js");
  } catch {
    throw new RelayError("The relay runs a release's code from its own files. Install Tagwright beside your bundle.");
  }
}

function heapFlags(): string[] {
  const given = process.execArgv.filter((flag) => HEAP_FLAG.test(flag));
  if (given.length || HEAP_FLAG.test(process.env.NODE_OPTIONS ?? "")) return given;
  return [`--max-old-space-size=${Math.min(HEAP, Math.floor(getHeapStatistics().heap_size_limit / 2 ** 20))}`];
}

/** The fourth descriptor is the protocol's `TRACE`. */
export const spawnChild = (): ChildProcess =>
  spawn(process.execPath, [...heapFlags(), childProgram()], {
    stdio: ["ignore", "inherit", "inherit", "pipe", "ipc"],
    serialization: "advanced",
    windowsHide: true,
  });
