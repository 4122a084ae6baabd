import type { PageRequest } from "./types.js";

/** A header by its name in lower case, or undefined. */
export function headerOf(request: PageRequest, name: string): string | undefined {
  const headers = request.headers ?? {};
  if (typeof headers.get === "function") return (headers as Headers).get(name) ?? undefined;
  const plain = headers as Record<string, unknown>;
  let value = plain[name];
  if (value === undefined) for (const key in plain) if (key.toLowerCase() === name) value = plain[key];
  return Array.isArray(value) ? value.join("; ") : value === undefined || value === null ? undefined : String(value);
}
