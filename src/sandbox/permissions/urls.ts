import { escapePattern, type Link, linkNow } from "../../manifest/match.js";
import type { UrlGrant } from "../grants.js";
import type { Check } from "../types.js";

const PATTERN = /^https:\/\/(\*\.)?([\w-]+(?:\.[\w-]+)*)(?::443)?(\/.*)?$/i;

/** A pattern as the source of a regular expression. What is not `https://host/path` matches nothing. */
function sourceOf(pattern: string): string[] {
  const [, subdomains, host, path = "/"] = PATTERN.exec(pattern.trim()) ?? [];
  if (!host) return [];
  const origin = `https://${subdomains ? "([^/]+\\.)?" : ""}${escapePattern(host.toLowerCase())}`;
  if (path === "/" || path === "/*") return [`${origin}/.*`];
  // As at Google, a final `/*` drops its slash.
  return [origin + path.replace(/\/\*$/, "*").split(/\*+/).map(escapePattern).join(".*")];
}

/** The address is read by the platform's own parser, so what is matched is where a request would go. */
export const matchingUrl =
  (allowed: RegExp): Check =>
  ([address]) => {
    try {
      const { protocol, host, pathname, search } = new URL(`${address}`);
      return allowed.test(`${protocol}//${host}${pathname}${search}`);
    } catch {
      return false;
    }
  };

export const urlsCheck = ({ urls }: UrlGrant, link: Link = linkNow): Check =>
  link(matchingUrl, urls === "any" ? /^https?:/ : RegExp(`^(?:${urls.flatMap(sourceOf).join("|")})$`));
