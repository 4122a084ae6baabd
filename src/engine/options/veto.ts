import type { Condition, Occurrence, Option } from "../types.js";

/** Drops a round that completes while a condition holds, or in the step of one of the occurrences. */
export const except =
  (occurrences: Occurrence[], conditions: Condition[]): Option =>
  (run) => {
    const { engine, fire, tag } = run;
    let vetoedStep: number | undefined;
    for (const listen of occurrences) {
      const stop = listen(run, () => {
        vetoedStep = engine.steps;
      });
      engine.on("dispose", stop);
    }
    run.fire = (firing) => {
      const scope = { engine, tag, event: firing.event };
      if (vetoedStep !== engine.steps && !conditions.some(({ read, test }) => test(read(scope)))) return fire(firing);
    };
  };

/** A tag sees and fires nothing before `from`, or from `until` on. */
export const between =
  (from: number, until: number): Option =>
  (run) => {
    const { fire, ignores } = run;
    const isOutside = (): boolean => Date.now() < from || Date.now() >= until;
    run.ignores = () => isOutside() || ignores?.();
    run.fire = (firing) => (isOutside() ? undefined : fire(firing));
  };
