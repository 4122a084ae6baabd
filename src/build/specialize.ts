import { sep } from "node:path";
import type { Plugin } from "rollup";
import { OWN_FOLDER } from "../authoring/own-files.js";
import type { TagPlan } from "../engine/types.js";

/** The modules in which `tag` is always a `TagPlan`. */
const PLAN_READERS = ["engine", "life", "run"].map((name) => `${OWN_FOLDER}engine${sep}${name}.`);
const OPTIONAL_KEYS = ["instantly", "limit", "match", "options", "params", "rank", "source", "template"] as const;

/** Each replacement is padded to the old text's length, so that the source map still holds. */
const replaceInPlace = (code: string, pattern: RegExp, text: string): string =>
  code.replace(pattern, (found) => text.padEnd(found.length));

/**
 * Fits our own modules to one container. Where the engine reads a key that none of its tags has, it gets `undefined`,
 * and the minifier drops the code for that case. And one keyword for all variables compresses better.
 */
export function specialize(tags: TagPlan[]): Plugin {
  const absent = OPTIONAL_KEYS.filter((key) => tags.every((tag) => tag[key] === undefined));
  const reading = RegExp(`(?<!\\w|\\w\\.)tag\\.(${absent.join("|")})\\b`, "g");
  return {
    name: "specialize",
    transform(code, id) {
      if (!id.startsWith(OWN_FOLDER)) return null;
      const unified = replaceInPlace(code, /(?<=^ *(?:for \()?)const(?= )/gm, "let");
      const readsPlans = absent.length && PLAN_READERS.some((start) => id.startsWith(start));
      return { code: readsPlans ? replaceInPlace(unified, reading, "(void 0)") : unified, map: null };
    },
  };
}
