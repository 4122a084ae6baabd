import type { DataEvent } from "../data-layer/types.js";
import type { Duration, Trigger } from "../manifest/types.js";

/** What a generator can wait for: a trigger, a time that runs across page views, or the first of several. */
export type Awaitable = Trigger | Duration | (Trigger | Duration)[];

/**
 * A trigger as a generator. Each `yield` gives back the occurrence that ended the wait; a time gives one named `timer`.
 * The trigger resolves when the generator returns, unless it returns `false`, and then the generator starts again.
 */
export type TriggerGenerator<Params = Record<string, unknown>> = (
  params: Params,
  // biome-ignore lint/suspicious/noConfusingVoidType: a generator with no `return` must type-check.
) => Generator<Awaitable, DataEvent | boolean | void, DataEvent>;

export const defineTrigger = <Params = Record<string, unknown>>(
  generator: TriggerGenerator<Params>,
): TriggerGenerator<Params> => generator;
