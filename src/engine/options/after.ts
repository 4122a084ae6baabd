import { MOST_HELD } from "../consent.js";
import { later, shared } from "../signals.js";
import type { Engine, Firing, Option } from "../types.js";

/** How long an awaited handler has, from its start. */
export const TIME_OUT = 10_000;

/** By tag id: `true` once its handler has finished, `false` while its latest try has failed. */
const outcomes = (engine: Engine): Map<string, boolean> => shared(engine, "outcomes", () => new Map());

const failedAmong = (known: Map<string, boolean>, ids: string[]): string | undefined =>
  ids.find((id) => known.get(id) === false);

function endTry(engine: Engine, name: string, finished: boolean): void {
  const known = outcomes(engine);
  engine.step(() => {
    if (!known.get(name)) known.set(name, finished);
    engine.emit("outcome");
  });
}

/** Follows one try of a tag that others wait for. */
export function followOutcome<T>(engine: Engine, id: string | number, call: () => T): T {
  const known = outcomes(engine);
  const name = `${id}`;
  if (known.get(name)) return call();
  const end = (finished: boolean): void => endTry(engine, name, finished);
  known.delete(name);
  try {
    const result = call();
    const promise = result as PromiseLike<unknown> | undefined;
    if (promise?.then) {
      const stopTimer = later(engine, TIME_OUT, () => end(false));
      const ended = (finished: boolean) => (): void => {
        stopTimer();
        end(finished);
      };
      promise.then(ended(true), ended(false));
    } else {
      known.set(name, true);
      end(true);
    }
    return result;
  } catch (error) {
    end(false);
    throw error;
  }
}

/** For a tag that another names in `after`. */
export const isAwaited: Option = (run) => {
  const { call, engine, tag } = run;
  run.call = (context) => followOutcome(engine, tag.id, () => call(context));
};

/** A firing that waits: the tags that it waits for, and how it ends, given the one that has failed if any has. */
type Waiting = [ids: string[], end: (failed?: string) => void];

/** One line for all tags, so that their firings keep the order of their events. */
const lineOf = (engine: Engine): Set<Waiting> =>
  shared(engine, "after", () => {
    const known = outcomes(engine);
    const line = new Set<Waiting>();
    engine.on("outcome", () => {
      // Picked before any starts, or a tag's later firing could overtake its earlier one.
      const due = [...line].flatMap((waiting) => {
        const [ids, end] = waiting;
        const failed = failedAmong(known, ids);
        if (!failed && !ids.every((id) => known.get(id))) return [];
        line.delete(waiting);
        return () => end(failed);
      });
      for (const end of due) end();
    });
    return line;
  });

/** Keeps a tag's firings, in order, until each of the named tags has finished once. */
export const runsAfter =
  (ids: string[]): Option =>
  (run) => {
    const { engine, fire, tag } = run;
    const { core } = engine;
    const known = outcomes(engine);
    const line = lineOf(engine);
    const name = `${tag.id}`;
    let waiting = 0;

    const drop = ({ event }: Firing, failed: string): void => {
      core.report(Error(`Dropped a firing: "${failed}" failed or timed out`), tag.id, event);
      // Tags that wait for this one must not wait for ever.
      endTry(engine, name, false);
    };

    run.fire = (firing) => {
      if (!waiting && ids.every((id) => known.get(id))) return fire(firing);
      if (waiting >= MOST_HELD) throw Error(`Dropped a firing: too many wait for "${ids}"`);
      if (!known.get(name)) known.delete(name);
      // In a task of its own, so that an awaited tag that starts later in this step can try again first.
      if (failedAmong(known, ids)) engine.step(() => engine.emit("outcome"));
      waiting++;
      return new Promise((done) => {
        const end = (failed?: string): void => {
          waiting--;
          done(failed ? drop(firing, failed) : core.guard(fire, tag.id, firing));
        };
        line.add([ids, end]);
      });
    };
  };
