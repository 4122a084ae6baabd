import { pathToRegexp } from "path-to-regexp";

/** A `path` rule as a regular expression, with the name of each of its groups. */
export interface PathPattern {
  pattern: RegExp;
  names: string[];
}

/**
 * Compiles a `path` rule, or throws path-to-regexp's error. A bare `*` means what analysts mean by it:
 * anything or nothing, so `/shop/*` is the shop and all below it.
 */
export function compilePath(path: string): PathPattern {
  const named = path.replace(/\/\*+$/, "{/*rest}").replace(/(?<!\\)\*+(?![*\p{ID_Start}$_"])/gu, "{*rest}");
  // Browsers percent-encode the path, so the pattern's own text must be encoded the same way.
  const encodePath = (text: string): string => text.replace(/[^!-~]+/g, encodeURI);
  const { regexp, keys } = pathToRegexp(named, { encodePath });
  return { pattern: regexp, names: keys.map((key) => key.name) };
}
