import type { Stop } from "../data-layer/types.js";
import { copy, equal } from "../data-layer/values.js";
import { compileMatch, isPresent, linkNow, type Test } from "../manifest/match.js";
import type { Match } from "../manifest/types.js";
import { createEvent } from "./signals.js";
import type { Condition, Feature, Getter, Occurrence, Watch } from "./types.js";
import { watchChannels } from "./watch.js";

/** Ways to make one kind of trigger from another. */

export const condition = (read: Getter, test: Test, watch: Watch): Condition => ({ read, test, watch });

export const onChannel =
  (channel: string): Occurrence =>
  ({ engine }, notify) =>
    engine.on(channel, notify);

/** A filter whose operands have placeholders of their own. */
export const passesFilled =
  (read: Getter, match: Getter<Match>): Getter<boolean> =>
  (scope) => {
    const given = match(scope);
    const { value, ...rest } = given;
    // A filled value is text, never a pattern; and a missing one must not leave "any present value" behind.
    const operators = value === undefined ? rest : { ...rest, equals: value };
    const isWhole = Object.values(given).every(isPresent);
    return isWhole ? compileMatch(operators, linkNow)(read(scope)) : !!rest.reverse;
  };

export const passesAll =
  (filters: Getter<boolean>[]): Getter<boolean> =>
  (scope) =>
    !!scope.engine.core.guard(() => filters.every((passes) => passes(scope)), scope.tag.id);

/** `any` or `all` among filters. */
export const passesGroup =
  (filters: Getter<boolean>[], method: "some" | "every", wanted: boolean): Getter<boolean> =>
  (scope) =>
    filters[method]((passes) => passes(scope)) === wanted;

/** A condition as a filter. */
export const holdsNow =
  ({ read, test }: Condition): Getter<boolean> =>
  (scope) =>
    test(read(scope));

/** `where`: only those occurrences that pass at their own moment. */
export const filtered =
  (listen: Occurrence, passes: Getter<boolean>): Occurrence =>
  (scope, notify) =>
    listen(scope, (event) => passes({ engine: scope.engine, tag: scope.tag, event }) && notify(event));

/** A condition among occurrences: it occurs if it holds now, and whenever its value changes and it holds. */
export const whenHolds =
  ({ read, test, watch }: Condition): Occurrence =>
  (scope, notify) => {
    let known: unknown[] = [];
    const judge = (): void =>
      scope.engine.core.guard(() => {
        const value = read(scope);
        if (known.length && equal(known[0], value)) return;
        known = [copy(value)];
        if (test(value)) notify(createEvent("condition"));
      }, scope.tag.id);
    const stop = watch(scope, judge);
    judge();
    return stop;
  };

/** Notes, from start-up on, whether a reversed occurrence has happened. */
export const remember =
  (key: string, listen: Occurrence): Feature =>
  (engine) => {
    const stop: Stop = listen({ engine, tag: { id: key } }, () => {
      engine.shared[key] = true;
      engine.emit(key);
    });
    engine.on("dispose", stop);
  };

export const notRemembered = (key: string): Condition => ({
  read: ({ engine }) => engine.shared[key],
  test: (happened) => !happened,
  watch: watchChannels([key]),
});
