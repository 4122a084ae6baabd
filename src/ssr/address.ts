import { headerOf } from "./request.js";
import type { PageRequest } from "./types.js";

/** What any kind of request may have. Express adds `originalUrl`, and a `protocol` and `host` that know of proxies. */
interface AnyRequest {
  url?: unknown;
  originalUrl?: string;
  protocol?: string;
  host?: string;
  socket?: { encrypted?: boolean };
}

export interface Address {
  /** The best that is known of the browser's address. A malformed one is undefined, and one with no host is a path. */
  url?: string;
  /** False if there is no host, or if the origin is only a header's word, which any visitor can send. */
  knowsOrigin: boolean;
}

/** The address at which the request reached this server, or the one that its framework has put in its place. */
function receivedAt(request: PageRequest): URL | string | undefined {
  const { originalUrl, url, protocol, host: knownHost, socket } = request as AnyRequest;
  const given = String(originalUrl ?? url ?? "");
  const host = given.startsWith("/") && (knownHost ?? headerOf(request, ":authority") ?? headerOf(request, "host"));
  const scheme = protocol ?? (socket && !socket.encrypted ? "http" : "https");
  if (host && /[/?#@\\]/.test(host)) return;
  try {
    if (host === undefined) return new URL(`https://x${given}`).href.slice("https://x".length);
    return new URL(host ? `${scheme}://${host}${given}` : given);
  } catch {}
}

/** What the proxy nearest to the visitor says of the scheme or the host. Each later one adds to the end of a list. */
function forwarded(request: PageRequest, part: "proto" | "host"): string | undefined {
  const standard = headerOf(request, "forwarded")?.split(",")[0];
  const said = standard && RegExp(`(?:^|;)\\s*${part}="?([^";]+)`, "i").exec(standard)?.[1];
  return (said || headerOf(request, `x-forwarded-${part}`)?.split(/[,;]/)[0])?.trim().toLowerCase() || undefined;
}

/** Headers by which a proxy shows itself, though it may not name the scheme. */
const PROXY_SIGNS = ["forwarded", "x-forwarded-for", "x-forwarded-ssl", "x-real-ip", "via"];

export function addressOf(request: PageRequest): Address {
  const received = receivedAt(request);
  if (typeof received !== "object") return { url: received, knowsOrigin: false };
  const [scheme, host] = [forwarded(request, "proto"), forwarded(request, "host")];
  const mayHideTls = !scheme && received.protocol === "http:" && PROXY_SIGNS.some((name) => headerOf(request, name));
  if (!scheme && !host) return { url: received.href, knowsOrigin: !mayHideTls };

  const claimed = `${scheme ? `${scheme}:` : received.protocol}//${host ?? received.host}`;
  if (!/^https?:\/\/[^/?#@\\]+$/.test(claimed) || !URL.canParse(claimed)) {
    return { url: received.href, knowsOrigin: false };
  }
  const { origin } = new URL(claimed);
  if (origin === received.origin) return { url: received.href, knowsOrigin: !mayHideTls };
  return { url: origin + received.pathname + received.search, knowsOrigin: false };
}
