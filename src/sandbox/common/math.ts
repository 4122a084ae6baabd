import type { Api } from "../types.js";

const NAMES = ["abs", "floor", "ceil", "round", "max", "min", "pow", "sqrt"] as const;

export const mathApi: Api = () =>
  Object.fromEntries(NAMES.map((name) => [name, (...numbers: [number, number]) => Math[name](...numbers)]));
