import type { ServerApi } from "./host.js";
import { Regex } from "./regex.js";

/** Flags other than `g` and `i` are ignored. */
export const createRegexApi: ServerApi = () => (pattern: unknown, flags: unknown) => {
  try {
    return typeof pattern === "string" ? new Regex(pattern, typeof flags === "string" ? flags : "") : null;
  } catch {
    return null;
  }
};
