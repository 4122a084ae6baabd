import type { Stop } from "../data-layer/types.js";
import { copy, equal } from "../data-layer/values.js";
import type { Life, Run } from "./types.js";

/** One `Stop` for many. */
export const stopAll =
  (stops: (Stop | undefined)[]): Stop =>
  () => {
    for (const stop of stops) stop?.();
  };

/** Starts a new round, with no occurrence seen. */
export function forgetRound(run: Run): void {
  run.seen = [];
  run.event = undefined;
}

/** A tag's life, from the moment that it becomes active until the engine ends it. */
export function* life(run: Run): Life {
  const { engine, tag } = run;
  const { occurrences = [], conditions = [] } = tag;
  const wake = (): void => engine.wake(run);
  let stopWatching: Stop | undefined;
  let knownValues: unknown[] | undefined;

  /** Conditions are watched only while the round waits for one, so other writes never visit the tag. */
  const watchConditions = (needed?: boolean): void => {
    if (needed) stopWatching ??= stopAll(conditions.map(({ watch }) => watch(run, wake)));
    else stopWatching = void stopWatching?.();
  };

  const triggersResolve = (): boolean | undefined => {
    if (!occurrences.every((_, index) => run.seen[index])) return void watchConditions(false);
    const values = conditions.map(({ read }) => read(run));
    if (!occurrences.length && values.length && !equal(values, knownValues)) {
      knownValues = copy(values);
      run.changed = true;
    }
    const hold = conditions.every(({ test }, index) => test(values[index]));
    watchConditions(!hold || !occurrences.length);
    return hold && run.changed;
  };

  forgetRound(run);
  run.instant = tag.instantly?.(run);
  const stopListening = stopAll(
    occurrences.map((listen, index) =>
      listen(run, (event) => {
        if (run.ignores?.()) return;
        run.seen[index] = run.event = event;
        run.changed = true;
        wake();
      }),
    ),
  );

  try {
    for (;;) {
      while (!engine.core.guard(triggersResolve, tag.id) && !run.instant) yield;
      const { event, instant } = run;
      forgetRound(run);
      run.instant = run.changed = false;
      yield { event, instant };
    }
  } finally {
    stopListening();
    watchConditions(false);
  }
}
