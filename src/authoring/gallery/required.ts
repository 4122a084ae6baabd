import type { CompiledCode } from "./types.js";

/** The APIs that compiled code can get, of those that its side has. */
export function requiredOf<T>({ requires, mayRequire }: CompiledCode, apis: Record<string, T>): Record<string, T> {
  const names = new Set([...requires.map(({ name }) => name), ...mayRequire]);
  return Object.fromEntries(Object.entries(apis).filter(([name]) => names.has(name)));
}
