import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./project.js";

/** The files that a page of the manual shows: each block of code whose first line is a comment with a file's name. */
export function filesShownIn(page, comment = "//") {
  const text = readFileSync(join(ROOT, "docs", page), "utf8");
  const blocks = text.matchAll(RegExp(`^\`{3}\\w+\\n${comment} (\\S+\\.\\w+)\\n(.*?)^\`{3}`, "gms"));
  return Object.fromEntries([...blocks].map(([, name, code]) => [name, code]));
}
