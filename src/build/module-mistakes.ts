import { relative, resolve } from "node:path";
import { transform } from "esbuild";
import { placeholderFor, SOURCES } from "../authoring/checks/meant.js";
import { scriptFault } from "../authoring/html/syntax.js";
import type { Loaded } from "../authoring/index.js";
import { ownCodeIn } from "../authoring/modules.js";
import type { Problem } from "../authoring/problems.js";
import { isModule } from "../authoring/read/index.js";
import { locator } from "../authoring/read/source.js";
import { decodeText, readBytes } from "../authoring/read/text.js";
import { PLACEHOLDER } from "../manifest/placeholders.js";

async function mistakesIn(path: string, { manifest, texts }: Loaded): Promise<Problem[]> {
  const file = relative(".", path);
  const problems: Problem[] = [];
  const text = texts?.get(path) ?? decodeText(await readBytes(path), file, problems).text;
  const at = locator(text, file);
  const code = /\.[cm]?ts$/.test(path) ? (await transform(text, { loader: "ts", charset: "utf8" })).code : text;
  /** TypeScript has lost its types, so a place in it is found by its text. */
  const warn = (kind: string, offset: number, message: string): void => {
    const own = code === text ? offset : Math.max(0, text.indexOf(code.slice(offset + 1, offset + 8)) - 1);
    problems.push({ severity: "warning", ...at(own), message, kind });
  };

  // A module that is written for `require` is not strict.
  const fault = scriptFault(code, /\bmodule\.exports\b/.test(code) ? "handler" : "module");
  if (fault)
    warn(fault.kind, fault.offset, `${fault.kind === "script" ? "a browser refuses this code: " : ""}${fault.message}`);
  const uncommented = code.replace(/\/\*[\s\S]*?\*\/|(?<![:\w"'])\/\/.*/g, ({ length }) => " ".repeat(length));
  for (const { 0: written, 1: name = "", index } of uncommented.matchAll(RegExp(PLACEHOLDER, "g"))) {
    const isOurs = SOURCES.some((source) => name.startsWith(`${source}.`)) || placeholderFor(name, manifest);
    if (isOurs)
      warn("placeholder", index, `${written} is not filled in a module. Hand its value to the module as a param.`);
  }
  return problems;
}

/** What a browser will refuse in the author's modules, also in those that no container holds yet. */
export async function mistakesInModules(loaded: Loaded): Promise<Problem[]> {
  const named = ownCodeIn(loaded.written).map(({ holder, key }) => holder[key]);
  const paths = named.flatMap((path) => (typeof path === "string" ? resolve(loaded.dir, path) : []));
  const modules = [...new Set(paths)].filter(isModule);
  // Other checks tell of a file that is missing or cannot be read.
  const results = await Promise.allSettled(modules.map((path) => mistakesIn(path, loaded)));
  return results.flatMap((result) => (result.status === "fulfilled" ? result.value : []));
}
