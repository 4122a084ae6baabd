import { keysOf } from "../data-layer/channels.js";
import type { Core, DataLayer, LiveDataLayer, Moment, Payload } from "../data-layer/types.js";
import { copy, isBranch, isPlain } from "../data-layer/values.js";
import { newId } from "../engine/signals.js";
import { toJson } from "../engine/text.js";

/** A call that the browser is to make again. */
export type Entry =
  | [method: "set" | "push", path: string, value: unknown, ...rest: unknown[]]
  | [method: "erase" | "persist" | "unpersist", path: string, ...rest: unknown[]]
  | [method: "trigger", name: string, payload: Payload]
  | [method: "consent", choices: unknown];

/** A data layer that also tells of each call that changes it, with a copy of its arguments. */
export function journalled(inner: LiveDataLayer, onCall: (entry: Entry) => void): DataLayer {
  const note = (...entry: Entry): void => inner.core.guard(() => onCall(copy(entry)));
  const changes: Pick<DataLayer, Entry[0]> = {
    set(path, value, ...rest) {
      note("set", path, value, ...rest);
      return inner.set(path, value, ...rest);
    },
    push(path, value) {
      note("push", path, value);
      inner.push(path, value);
    },
    erase(path) {
      note("erase", path);
      inner.erase(path);
    },
    // Only the browser has storage.
    persist: (path, ttl) => note("persist", path, ttl),
    unpersist: (path) => note("unpersist", path),
    trigger: (name, payload) =>
      inner.core.guard(() => {
        const identified = copy({ ...payload, id: String(payload?.id ?? newId()) });
        onCall(["trigger", name, identified]);
        inner.trigger(name, identified);
      }),
    consent(choices) {
      note("consent", choices);
      inner.consent(choices);
    },
  };
  return Object.assign({}, inner, changes);
}

/** The calls of one page, in the order in which they took effect. */
export class Journal {
  readonly entries: Entry[] = [];
  /** For each entry, the time of the last step before it. */
  readonly #times: number[] = [];

  /**
   * Tags start by replaying the page's steps, and a write that one makes meanwhile takes effect there: after the step
   * of that `moment`, or ahead of the first event if it comes from the start-up.
   */
  add(entry: Entry, core: Core, moment: Moment = core): void {
    const isReplaying = moment !== core && entry[0] !== "trigger";
    const isAhead = ([method]: Entry, index: number): boolean =>
      moment.time ? (this.#times[index] ?? 0) >= moment.time : method === "trigger";
    const place = isReplaying ? this.entries.findIndex(isAhead) : -1;
    const index = place < 0 ? this.entries.length : place;
    this.entries.splice(index, 0, entry);
    this.#times.splice(index, 0, isReplaying ? 0 : (core.history.at(-1)?.time ?? 0));
  }
}

const HIDDEN = Symbol();

/** A value at a path, without the private path. Lists are looked through, so `items.cost` is every item's cost. */
function hide(value: unknown, keys: string[], hidden: string[]): unknown {
  const [key, ...below] = keys;
  if (!hidden.length) return HIDDEN;
  if (key === hidden[0]) return hide(value, below, hidden.slice(1));
  if (key !== undefined) return /^\d+$/.test(key) ? hide(value, below, hidden) : value;
  if (!value || typeof value !== "object") return value;
  // An instance of a class has fields too, once it is JSON.
  if (!isBranch(value) || typeof value.toJSON === "function") return hide(JSON.parse(toJson(value)), [], hidden);
  const entries = Object.entries(value).map(([name, item]) => [name, hide(item, name.split("."), hidden)] as const);
  if (Array.isArray(value)) return entries.map(([, item]) => (item === HIDDEN ? null : item));
  return Object.fromEntries(entries.filter(([, item]) => item !== HIDDEN));
}

function hideInEntry(entry: Entry, hidden: string[]): Entry[] {
  if (entry[0] === "consent") return [entry];
  if (entry[0] === "trigger") {
    const { dd, data, ...rest } = entry[2];
    const [state, fields, others] = [dd, data, rest].map((value) => hide(value, [], hidden));
    return [
      [
        "trigger",
        entry[1],
        { ...(others as Payload), id: rest.id, dd: isPlain(state) ? state : undefined, data: fields },
      ],
    ];
  }
  const [method, path, value, ...rest] = entry;
  const left = hide(value, String(path).split("."), hidden);
  return left === HIDDEN ? [] : [[method, path, left, ...rest] as Entry];
}

/** An entry as a browser may see it, if at all. */
export const withoutPrivate = (entry: Entry, paths: string[]): Entry[] =>
  paths
    .map(keysOf)
    .filter((hidden) => hidden.length)
    .reduce((entries, hidden) => entries.flatMap((left) => hideInEntry(left, hidden)), [entry]);
