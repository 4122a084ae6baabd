import { runInNewContext } from "node:vm";
import { isPattern } from "../manifest/match.js";
import { Unsupported } from "./findings.js";

/** Patterns with no group, and few repeats, cannot take long on a short text. */
const isHarmless = (source: string): boolean => !/\)[*+{]/.test(source) && source.split(/[*+{?]/).length < 6;

/** Whether an export's regular expression matches a short text. It is given a time limit, since it may backtrack. */
export function matches(source: string, text: string, ignoreCase = false): boolean {
  if (!isPattern(source)) throw new Unsupported(`"${source}" is not a regular expression`);
  const pattern = RegExp(source, ignoreCase ? "i" : "");
  if (isHarmless(source)) return pattern.test(text);
  try {
    return runInNewContext("pattern.test(text)", { pattern, text }, { timeout: 1000 });
  } catch {
    throw new Unsupported(`the regular expression "${source}" takes too long`);
  }
}
