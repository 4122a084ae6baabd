import { dirname } from "node:path";
import { Worker } from "node:worker_threads";
import { confineTo } from "../../authoring/confinement.js";
import { InputError } from "../../authoring/problems.js";
import { messageOf } from "../../manifest/error.js";
import { Refusal } from "../refusal.js";
import type { Answer, Order } from "./lane.js";
import { TASKS } from "./tasks.js";

/** The program of a `Lane`. */

async function answerTo({ task, root, args }: Order): Promise<Answer> {
  try {
    confineTo(root);
    // Messages then name each file as the repository does.
    process.chdir(root ?? dirname(process.execPath));
    return { result: await (TASKS[task] as (...args: unknown[]) => unknown)(...args) };
  } catch (error) {
    if (error instanceof Refusal) return { message: error.message, status: error.status };
    return { message: messageOf(error), problems: error instanceof InputError ? error.problems : undefined };
  }
}

// A job that never ends would not hear that the server has gone, so a thread of its own looks out for that.
const WATCH = `setInterval(() => process.ppid === ${process.ppid} || process.kill(process.pid, "SIGKILL"), 1000)`;
new Worker(WATCH, { eval: true }).unref();

process.once("disconnect", () => process.exit());
process.on("message", async (order: Order) => process.send?.(await answerTo(order)));
