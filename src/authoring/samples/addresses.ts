import type { Match } from "../../manifest/types.js";
import { textsHolding, valuesFor } from "./values.js";

/** The tests that each input must pass, by its placeholder's name. */
export type Needs = Map<string, Match[]>;

export const isOfAddress = (name: string): boolean =>
  /^(page\.(url|path|host|hostname|query|hash)$|query\.)/.test(name);

/** The addresses that hold a piece of one, wherever it may belong. */
function around(piece: string, site: URL): string[] {
  if (/^https?:\/\/./.test(piece)) return [piece];
  if (/^[/?#]/.test(piece)) return [site.origin + piece.replace(/^(?!\/)/, "/")];
  const asHost = /^[\w-]*(\.[\w-]+)+(\/|$)/.test(piece) && !/\.(html?|php|aspx?)$/.test(piece);
  const inSite = [`${site.origin}/${piece.includes("=") ? "?" : ""}${piece}`, `${site.origin}/${piece}`];
  return asHost ? [`https://${piece.replace(/^\./, "www.")}`, ...inSite] : inSite;
}

/** Whole addresses for a value that must be one, as a link's is. */
export const addressesHolding = (matches: Match[], site: string): string[] =>
  [...valuesFor(matches), ...textsHolding(matches)]
    .flatMap((piece) => (typeof piece === "string" && piece !== "sample" ? around(piece, new URL(site)) : []))
    .concat(site, new URL("/sample", site).href)
    .flatMap((address) => (URL.canParse(address) ? new URL(address).href : []));

/** Addresses that are likely to meet what is needed of a page. They have yet to be tested. */
export function addressesFor(needs: Needs, site: string): string[] {
  let addresses = addressesHolding(needs.get("page.url") ?? [], site);
  for (const [name, matches] of needs) {
    if (!isOfAddress(name) || name === "page.url") continue;
    const values = [...valuesFor(matches), ...textsHolding(matches)].slice(0, 6);
    const keeps = matches.every(({ reverse, exists }) => reverse || exists === false);
    addresses = addresses.slice(0, 6).flatMap((address) => {
      const changed = values.flatMap((value) => (value === undefined ? [] : withPart(address, name, String(value))));
      return keeps ? [address, ...changed] : [...changed, address];
    });
  }
  return [...new Set(addresses)];
}

function withPart(address: string, name: string, text: string): string {
  const url = new URL(address);
  if (name.startsWith("query.")) url.searchParams.set(name.slice(6), text);
  else if (name === "page.path") url.pathname = text;
  else if (name === "page.query") url.search = text;
  else if (name === "page.hash") url.hash = text;
  else url.host = text.replace(/^\./, "www.").replace(/\.$/, ".example");
  return url.href;
}
