import { writeSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { BEAT_TIME, OUT_OF_MEMORY, TRACE, TRACE_BYTES } from "./protocol.js";

/**
 * A thread beside a release's code, which runs even while that code loops. It ends the process when the relay is gone,
 * or when buffers, which the heap's limit does not count, have taken too much memory.
 */

const { relay, mostMemory }: { relay: number; mostMemory: number } = workerData;

function isRelayThere(): boolean {
  try {
    return process.ppid === relay && process.kill(relay, 0);
  } catch {
    return false;
  }
}

setInterval(() => {
  if (isRelayThere()) {
    if (process.memoryUsage.rss() < mostMemory) return;
    const word = Buffer.alloc(TRACE_BYTES);
    word.writeDoubleLE(OUT_OF_MEMORY);
    writeSync(TRACE, word);
  }
  process.kill(process.pid, "SIGKILL");
}, BEAT_TIME);
