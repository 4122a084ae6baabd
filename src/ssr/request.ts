import { decode } from "../engine/url-rules.js";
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

/** Reads a cookie as js-cookie does in the browser: the first of that name whose value can be decoded. */
export function cookieIn(header: string, name: string): string | undefined {
  for (const pair of header.split(";")) {
    const end = pair.indexOf("=");
    if (end < 0 || decode(pair.slice(0, end).trim()) !== name) continue;
    const value = pair.slice(end + 1).trim();
    try {
      return (value.startsWith('"') ? value.slice(1, -1) : value).replace(/(%[\dA-F]{2})+/gi, decodeURIComponent);
    } catch {}
  }
}
