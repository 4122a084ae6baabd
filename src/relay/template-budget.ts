import { getHeapStatistics } from "node:v8";
import { createContext, Script } from "node:vm";
import type { Sandbox } from "../sandbox/types.js";

export interface BudgetLimits {
  /** Statements, for the code and all its callbacks together. */
  steps: number;
  /** The time spent in them. Waiting does not count. It stops what no count of steps can, such as a slow pattern. */
  milliseconds: number;
  /** What the heap may grow by in one of them. */
  megabytes: number;
}

const DEFAULT_LIMITS: BudgetLimits = { steps: 5_000_000, milliseconds: 3000, megabytes: 200 };

/** So that a chain of callbacks with no end is stopped as soon as a loop is. */
const STEPS_OF_A_CALLBACK = 1000;

/** Asking for the heap's size is slow, and it cannot grow far in less time than this. */
const HEAP_CHECK_MILLISECONDS = 2;

export class BudgetError extends Error {
  override name = "BudgetError";
}

export interface Budget extends Required<Pick<Sandbox, "step" | "enter">> {
  /** The line of the statement that ran last. */
  line(): number | undefined;
}

/** Node can interrupt only a script. This one calls our function, and is no part of what confines a template. */
const CALL = new Script("work()");
let caller: { work?: () => unknown } | undefined;

function within(milliseconds: number, work: () => unknown): unknown {
  caller ??= createContext({});
  caller.work = work;
  try {
    return CALL.runInContext(caller, { timeout: Math.max(1, Math.ceil(milliseconds)), displayErrors: false });
  } finally {
    caller.work = undefined;
  }
}

/** The budget of one run of metered code. Once it is spent, nothing more of that run runs. */
export function createBudget(given: Partial<BudgetLimits> = {}): Budget {
  const limits = { ...DEFAULT_LIMITS, ...given };
  let { steps, milliseconds } = limits;
  let line: number | undefined;
  let stopped: BudgetError | undefined;
  let entry: { heap: number; checked: number } | undefined;

  function stop(reason: string): never {
    stopped ??= new BudgetError(`The template was stopped: ${reason}`);
    throw stopped;
  }

  function spend(count: number): void {
    steps -= count;
    if (stopped || steps < 0) stop(`it had not ended after ${limits.steps} steps`);
    if (!entry || performance.now() - entry.checked < HEAP_CHECK_MILLISECONDS) return;
    entry.checked = performance.now();
    const grown = getHeapStatistics().used_heap_size - entry.heap;
    if (grown > limits.megabytes * 2 ** 20) stop(`it took more than ${limits.megabytes} MB of memory`);
  }

  return {
    line: () => line,
    step(at) {
      spend(1);
      line = at;
    },
    enter(work) {
      if (entry) return work();
      spend(STEPS_OF_A_CALLBACK);
      const start = performance.now();
      entry = { heap: getHeapStatistics().used_heap_size, checked: start };
      try {
        return within(milliseconds, work);
      } catch (error) {
        if (Object(error).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw error;
        return stop(`it had not ended after ${limits.milliseconds} ms`);
      } finally {
        entry = undefined;
        milliseconds -= performance.now() - start;
      }
    },
  };
}
