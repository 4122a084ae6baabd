import { AsyncResource, createHook, executionAsyncResource } from "node:async_hooks";
import { writeSync } from "node:fs";
import { ALIVE, BEAT_TIME, NO_JOB, TRACE, TRACE_BYTES } from "./protocol.js";

/** Connections outlive the job that opened them, and then serve others. What they call back is no one job's. */
const SHARED = /^(TCP|TLS|PIPE|UDP|JSSTREAM|HTTP2SESSION|MESSAGEPORT|WORKER)/;

export interface Trace {
  /** Runs `work`, and counts all that it starts as that job's. */
  run(id: number, work: () => void): void;
  /** The job whose code is running. */
  current(): number;
  /** Says that the job's code has returned. */
  leave(): void;
}

/** Follows each job through its timers, promises and callbacks, and tells the relay whose code is about to run. */
export function startTrace(isAlone?: boolean): Trace {
  const JOB = Symbol("job");
  type Resource = { [JOB]?: number };
  const current = (): number => (executionAsyncResource() as Resource)[JOB] ?? NO_JOB;
  const word = Buffer.alloc(TRACE_BYTES);
  let written = NO_JOB;

  const write = (id: number): void => {
    written = id;
    word.writeDoubleLE(id);
    try {
      writeSync(TRACE, word);
    } catch {
      // The relay is gone, and this process is about to follow.
    }
  };

  setInterval(write, BEAT_TIME, ALIVE).unref();
  createHook({
    init(_id, type, _trigger, resource: Resource) {
      resource[JOB] = isAlone || !SHARED.test(type) ? current() : NO_JOB;
    },
    before() {
      const id = current();
      if (id !== written) write(id);
    },
  }).enable();

  return {
    run: (id, work) => Object.assign(new AsyncResource("TagwrightJob"), { [JOB]: id }).runInAsyncScope(work),
    current,
    leave: () => write(NO_JOB),
  };
}
