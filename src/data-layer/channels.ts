/**
 * Signals travel on named channels, so that finding who waits for one is a look-up and never a scan.
 * An event goes out on `event.<name>`, a change of the state on `state.<path>`.
 */

/** A name's proper prefixes: `a.b.c` gives `a` and `a.b`. */
const ancestors = (name: string): string[] =>
  name
    .split(".")
    .map((_, length, keys) => keys.slice(0, length).join("."))
    .slice(1);

/** Where a signal goes out: under its own name, and under each wildcard that matches it. */
export const channelsOf = (name: string): string[] => [
  name,
  name.replace(/[^.]*$/, "*"),
  ...ancestors(name).map((ancestor) => `${ancestor}.**`),
];

/** Where to listen for a path's value: it changes with the path itself, with all below it and with its ancestors. */
export const channelsForPath = (path: string): string[] => [...ancestors(`state.${path}.`), `state.${path}.**`];

/** The keys of the branch that a path names: a wildcard at its end names the branch that it looks into. */
export const keysOf = (path: string): string[] => (path ? path.split(".").filter((key) => !/^\*\*?$/.test(key)) : []);
