import { decode } from "../engine/url-rules.js";
import type { PageRequest } from "./types.js";

/** What any kind of request may have. Express adds `originalUrl`, and a `protocol` and `host` that know of proxies. */
interface AnyRequest {
  url?: unknown;
  headers?: Headers | Record<string, unknown>;
  originalUrl?: string;
  protocol?: string;
  host?: string;
  socket?: { encrypted?: boolean };
}

/** A header by its name in lower case, or undefined. */
export function headerOf(request: PageRequest, name: string): string | undefined {
  const headers = (request as AnyRequest).headers ?? {};
  if (typeof headers.get === "function") return (headers as Headers).get(name) ?? undefined;
  const plain = headers as Record<string, unknown>;
  let value = plain[name];
  if (value === undefined) for (const key in plain) if (key.toLowerCase() === name) value = plain[key];
  return Array.isArray(value) ? value.join("; ") : value === undefined || value === null ? undefined : String(value);
}

/** The address as the browser has it. A malformed one is undefined, and a path with no host stays a path. */
export function addressOf(request: PageRequest): string | undefined {
  const { originalUrl, url, protocol, host: knownHost, socket } = request as AnyRequest;
  const given = String(originalUrl ?? url ?? "");
  const host = given.startsWith("/") && (knownHost ?? headerOf(request, ":authority") ?? headerOf(request, "host"));
  const scheme = protocol ?? (socket && !socket.encrypted ? "http" : "https");
  if (host && /[/?#@\\]/.test(host)) return;
  try {
    if (host === undefined) return new URL(`https://x${given}`).href.slice("https://x".length);
    return new URL(host ? `${scheme}://${host}${given}` : given).href;
  } catch {}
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
