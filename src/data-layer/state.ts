import { type Branch, copy, equal, isBranch, isPlain, read } from "./values.js";

/** One value that a write replaced. A `silent` one only made room for a deeper write, which is the news. */
export type Change = [keys: string[], old: unknown, silent?: boolean];

export const REPLACE = 0;
export const ERASE = 1;
/** Plain objects merge deeply and all else replaces. */
export const MERGE = 2;
/** Google's model: arrays merge too, by index. */
export const MERGE_BY_INDEX = 3;
export type WriteMode = typeof REPLACE | typeof ERASE | typeof MERGE | typeof MERGE_BY_INDEX;

/** Writes a copy of the value into the state, and adds what really changed to `changes`. */
export function write(state: Branch, path: string, value: unknown, mode: WriteMode, changes: Change[]): void {
  const visit = (node: Branch, above: string[], [key = "", ...rest]: string[], incoming: unknown): void => {
    const keys = [...above, key];
    const old = read(node, [key]);
    const assign = (next: unknown, silent?: boolean): unknown => {
      if (Array.isArray(node) && +key >= node.length) changes.push([[...above, "length"], node.length]);
      changes.push([keys, old, silent]);
      node[key] = next;
      return next;
    };
    const merges = (isKind: (value: unknown) => boolean): boolean => isKind(old) && isKind(incoming);

    if (key === "__proto__") return;
    if (rest.length) {
      if ((mode === MERGE_BY_INDEX ? isPlain : isBranch)(old)) visit(old as Branch, keys, rest, incoming);
      else if (mode !== ERASE) visit(assign({}, old === undefined) as Branch, keys, rest, incoming);
    } else if ((mode >= MERGE && merges(isPlain)) || (mode === MERGE_BY_INDEX && merges(Array.isArray))) {
      for (const [name, child] of Object.entries(incoming as Branch)) visit(old as Branch, keys, [name], child);
    } else if (mode === ERASE) {
      if (old !== undefined) assign(undefined);
      delete node[key];
    } else if (old === undefined || !equal(old, incoming)) assign(incoming);
  };
  visit(state, [], path.split("."), copy(value));
}

/** The state as it was before a change. It shares all other branches with the given one, which stays as it is. */
export function undo(state: unknown, [[key, ...rest], old]: Change): Branch {
  if (key === undefined) return old as Branch;
  const earlier = Object.assign(Array.isArray(state) ? [] : {}, state) as Branch;
  earlier[key] = undo(earlier[key], [rest, old]);
  return earlier;
}
