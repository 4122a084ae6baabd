import { type Branch, copy, equal, isBranch, isPlain, read } from "./values.js";

/** One value that a write replaced. A `silent` one only made room for a deeper write, which is the news. */
export type Change = [keys: string[], old: unknown, silent?: boolean];

export const REPLACE = 0;
/** Like writing `undefined`, but it makes no parents. */
export const ERASE = 1;
/** Plain objects merge deeply and all else replaces. */
export const MERGE = 2;
/** Google's model: arrays merge too, by index, and the keys of an object with `_clear` replace. */
export const MERGE_BY_INDEX = 3;
export type WriteMode = typeof REPLACE | typeof ERASE | typeof MERGE | typeof MERGE_BY_INDEX;

/** Writes a tree, which becomes the state's own, at a path below the node, and adds what really changed to `changes`. */
export function write(
  node: Branch,
  [key = "", ...rest]: string[],
  value: unknown,
  mode: WriteMode,
  changes: Change[],
  above: string[] = [],
): void {
  const keys = [...above, key];
  const old = read(node, [key]);
  const isGoogles = mode === MERGE_BY_INDEX;
  const areBoth = (isKind: (value: unknown) => boolean): boolean => isKind(old) && isKind(value);
  const assign = (next: unknown, silent?: boolean): void => {
    if (equal(old, next)) return;
    if (Array.isArray(node) && +key >= node.length) changes.push([[...above, "length"], node.length]);
    changes.push([keys, old, silent]);
    node[key] = next;
  };

  if (key === "__proto__" || key === "_clear") return;
  if (rest.length) {
    if (!(isGoogles ? isPlain : isBranch)(old)) {
      if (mode === ERASE) return;
      assign({}, old === undefined);
    }
    write(node[key] as Branch, rest, value, mode, changes, keys);
  } else if ((mode >= MERGE && areBoth(isPlain)) || (isGoogles && areBoth(Array.isArray))) {
    const inside = isGoogles && (value as Branch)._clear ? REPLACE : mode;
    for (const [name, child] of Object.entries(value as Branch)) {
      write(old as Branch, [name], child, inside, changes, keys);
    }
  } else {
    assign(isGoogles ? copy(value, "_clear") : value);
    if (value === undefined) delete node[key];
  }
}

/** Takes changes back, and returns how to make them again. What is written meanwhile at other paths stays. */
export function rewind(state: Branch, changes: Change[]): () => void {
  const undone: Change[] = [];
  for (const [keys, old] of [...changes].reverse()) {
    undone.unshift([keys, read(state, keys), old === undefined]);
    write(state, keys, copy(old), REPLACE, []);
  }
  return () => {
    for (const [keys, value, wasNew] of undone) write(state, keys, value, wasNew ? MERGE : REPLACE, []);
  };
}
