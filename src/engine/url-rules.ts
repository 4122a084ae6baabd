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

/** Applies the URL rules again on every change of address. */
export function followNavigation(engine: Engine): void {
  let { url } = engine.page();
  const stop = engine.host.onNavigate?.((kind) =>
    engine.step(() => {
      const from = url;
      url = engine.page().url;
      if (url === from && kind !== "restore") return;
      engine.emit("navigation", { kind, from, to: url });
      const active = new Set(engine.refresh());
      for (const run of engine.runs.values()) if (!active.has(run)) endLife(run);
    }),
  );
  if (stop) engine.on("dispose", stop);
}
