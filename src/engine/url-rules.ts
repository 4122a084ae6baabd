import { ROUTE } from "./backlog.js";
import type { NavigationKind } from "./host.js";
import { endLife } from "./run.js";
import type { Engine, Page } from "./types.js";

/** Gives the named parts of the page's path if the rule matches. */
export type Rule = (page: Page) => Page["params"] | undefined;

/** Decodes what it can: a stray `%` leaves the text as it is. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export const urlRule =
  (pattern: RegExp): Rule =>
  ({ url }) =>
    url.search(pattern) < 0 ? undefined : {};

/** For a pattern with letters that a browser percent-encodes. */
export const decodedUrlRule =
  (pattern: RegExp): Rule =>
  ({ url }) =>
    [url, url.replace(/(%[89a-f][\da-f]|%20)+/gi, decode)].some((text) => text.search(pattern) >= 0) ? {} : undefined;

export const pathRule =
  (pattern: RegExp, names: string[]): Rule =>
  ({ path }) => {
    const groups = pattern.exec(path);
    if (!groups) return;
    const params: Page["params"] = {};
    names.forEach((name, index) => {
      const part = groups[index + 1];
      if (part) params[name] = decode(part);
    });
    return params;
  };

/** Active where a plain rule matches, or there is none, and no reversed one does. */
export const urlRules =
  (plain: Rule[], reversed: Rule[]): Rule =>
  (page) => {
    const matches = plain.map((rule) => rule(page)).filter(Boolean);
    if ((plain.length && !matches.length) || reversed.some((rule) => rule(page))) return;
    return Object.assign({}, ...matches.reverse());
  };

/** Applies the URL rules again on every change of address, be it live or one that the engine has missed. */
export function followNavigation(engine: Engine): void {
  let { url } = engine.page();
  const follow = (kind: NavigationKind): void => {
    const from = url;
    url = engine.page().url;
    if (url === from && kind !== "restore") return;
    engine.emit("navigation", { kind, from, to: url });
    const active = new Set(engine.refresh());
    for (const run of engine.runs.values()) if (!active.has(run)) endLife(run);
  };
  engine.on(ROUTE, () => {
    const { cause } = engine.moment.page ?? {};
    // Where nothing tells how the address changed, a new query alone is not taken for a new page.
    follow(!cause || cause === "replaceState" ? "replace" : "push");
  });
  const stop = engine.host.onNavigate?.((kind) => engine.step(() => follow(kind)));
  if (stop) engine.on("dispose", stop);
}
