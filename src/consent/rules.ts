import type { Context } from "../engine/compile/context.js";
import { ADVERTISING, USUAL_PURPOSES } from "./purposes.js";
import type { Rule } from "./readings.js";

/** For each purpose a category, with `|` between those of which any will do, or a list of those that it needs. */
export type Categories = Record<string, string | number | (string | number)[]>;

export const forAdvertising = (categories: Categories[string]): Categories =>
  Object.fromEntries(ADVERTISING.map((purpose) => [purpose, categories]));

/** A purpose that neither the platform's table nor the site's maps is granted by the category of its own name. */
export function compileRules(needed: string[], usual: Categories, own?: Categories): Rule[] {
  const byName = Object.fromEntries([...USUAL_PURPOSES, ...needed].map((purpose) => [purpose, purpose]));
  return Object.entries({ ...byName, ...usual, ...own }).map(([purpose, groups]) => [
    purpose,
    [groups].flat().map((group) => `${group}`.split("|").map((name) => name.trim())),
  ]);
}

/** The page's array, for a platform that sends gtag's commands to it. */
export const arrayOf = ({ manifest }: Context): string => manifest.dataLayer?.array || "dataLayer";
