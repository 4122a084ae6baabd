import type { Step } from "../../data-layer/types.js";
import { type Branch, equal, isBranch, isPlain, read } from "../../data-layer/values.js";
import { type Plain, toPlain, WHOLE } from "../explain/plain.js";

export type ScenarioStep = Record<string, Plain>;

/** Whether the step is what a push of its event and data would make. */
function isPush({ event, waits, changes }: Step, state: Branch): boolean {
  const holdsData = Object.entries(event?.data ?? {}).every(([path, value]) =>
    equal(read(state, path.split(".")), value),
  );
  return !!waits && state.event === event?.name && (changes.length > 0 || holdsData);
}

/** The scenario steps that do what a step of the data layer did. `state` is the state after it. */
export function replayOf(step: Step, state: Branch): ScenarioStep[] {
  const { event, changes } = step;
  const whole = <T extends Plain>(value: unknown): T => toPlain(value, WHOLE) as T;
  if (event && isPush(step, state)) {
    const hasReplaced = changes.some(([keys, old]) => isBranch(old) && isBranch(read(state, keys)));
    return [
      { push: { event: whole(event.name), ...whole<ScenarioStep>(event.data), _clear: hasReplaced || undefined } },
    ];
  }

  const erased = new Set<string>();
  const written: ScenarioStep = {};
  for (const [changed, old, silent] of changes) {
    // A list is written whole.
    const list = changed.findIndex((_, length) => length && Array.isArray(read(state, changed.slice(0, length))));
    const keys = list < 0 ? changed : changed.slice(0, list);
    const value = whole(read(state, keys));
    if (value === undefined || (list < 0 && isPlain(old) && isPlain(value))) erased.add(keys.join("."));
    if (value !== undefined && !silent) written[keys.join(".")] = value;
  }
  const erase = erased.size ? [...erased] : undefined;
  const values = Object.keys(written).length ? written : undefined;
  if (!event) return erase || values ? [{ erase, set: values }] : [];
  return [{ erase, trigger: String(event.name), data: whole(event.data), dd: values }];
}
