import { cookiesNamed } from "./cookies.js";

/** Every cookie of one name. Escaped once more, a value comes back as it is written. */
export const copiesIn = (all: string, name: string, asWritten?: boolean): string[] =>
  cookiesNamed(asWritten ? all.replaceAll("%", "%25") : all, name);
