import { keepValues, MOST_HELD } from "../consent.js";
import { later, shared } from "../signals.js";
import type { Engine, Firing, Option } from "../types.js";

/** How long an awaited handler has, from its start. */
const TIME_OUT = 10_000;

/** By tag id: `true` once its handler has finished, `false` while its latest try has failed. */
const outcomes = (engine: Engine): Map<string, boolean> => shared(engine, "outcomes", () => new Map());

/** Follows one try of a tag that others wait for. */
export function followOutcome<T>(engine: Engine, id: string | number, call: () => T): T {
  const known = outcomes(engine);
  const name = `${id}`;
  if (known.get(name)) return call();
  const end = (finished: boolean): void =>
    engine.step(() => {
      if (!known.get(name)) known.set(name, finished);
      engine.emit(`outcome ${name}`);
    });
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

/** Keeps a tag's firings, in order, until each of the named tags has finished once. */
export const runsAfter =
  (ids: string[]): Option =>
  (run) => {
    const { engine, fire, tag } = run;
    const known = outcomes(engine);
    const waiting: [Firing, (result: unknown) => void][] = [];
    const isFree = (): boolean => ids.every((id) => known.get(id));

    const release = (): void => {
      const failed = ids.find((id) => known.get(id) === false);
      if (failed === undefined && !isFree()) return;
      for (const [firing, done] of waiting.splice(0)) {
        if (failed === undefined) done(engine.core.guard(() => fire(firing), tag.id));
        else done(engine.core.report(Error(`Dropped a firing: "${failed}" failed or timed out`), tag.id, firing.event));
      }
    };
    for (const id of ids) engine.on(`outcome ${id}`, release);

    run.fire = (firing) => {
      if (isFree() && !waiting.length) return fire(firing);
      if (waiting.length >= MOST_HELD) throw Error(`Dropped a firing: too many wait for "${ids}"`);
      // In a task of its own, so that an awaited tag that starts later in this step can try again first.
      engine.core.queue(release);
      return new Promise((done) => waiting.push([keepValues(firing), done]));
    };
  };
