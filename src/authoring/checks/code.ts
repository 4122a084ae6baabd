import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, posix, resolve } from "node:path";
import { ownCodeIn } from "../modules.js";
import { closest } from "../suggest.js";
import type { Checking } from "./checking.js";

const ENDINGS = [".ts", ".tsx", ".mts", ".mjs", ".js", ".cjs"];

const isFile = (file: string): boolean => existsSync(file) && statSync(file).isFile();

/** As the bundler looks for it: with or without its ending, or as a folder's index. */
const moduleExists = (file: string): boolean =>
  [
    file,
    file.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    ...ENDINGS.flatMap((end) => [file + end, `${file}/index${end}`]),
  ].some(isFile);

function missingModule(dir: string, path: string): string | undefined {
  const file = resolve(dir, path);
  if (moduleExists(file)) return;
  if (/=>|\bfunction\b|[;\n]/.test(path))
    return "this is code, not a path. Put it in a file, and write that file's path.";
  const folder = dirname(file);
  const name = existsSync(folder) && statSync(folder).isDirectory() && closest(basename(file), readdirSync(folder));
  const mend = name
    ? `Did you mean "${posix.dirname(path)}/${name}"?`
    : "Write its path from the folder of the file that names it.";
  return `there is no file "${path}". ${mend}`;
}

/** An inline function takes its whole module into the container, with all else that is written there. */
function checkInline({ manifest, loaded, references, report }: Checking): void {
  if (!loaded.inline.size) return;
  const privatePlaces = [
    ...manifest.tags.flatMap(({ runOn = "browser" }, index) => (runOn === "browser" ? [] : [["tags", index]])),
    ...references.flatMap(({ source, place }) => (source === "secret" ? [place] : [])),
  ];
  const privateFiles = new Set(privatePlaces.map((place) => loaded.origin(place).file));
  for (const { holder, key, place } of ownCodeIn(manifest)) {
    if (typeof holder[key] === "string" || !privateFiles.has(loaded.origin(place).file)) continue;
    privateFiles.delete(loaded.origin(place).file);
    report("error", place, INLINE_BESIDE_PRIVATE);
  }
  // What is left are functions among the params.
  for (const { file } of loaded.inline.values()) {
    const place = privateFiles.delete(file) && privatePlaces.find((each) => loaded.origin(each).file === file);
    if (place) report("error", place, INLINE_BESIDE_PRIVATE);
  }
}

const INLINE_BESIDE_PRIVATE =
  "an inline function would take this whole module into the container, and the module also holds server or relay tags or secrets. Move each function to a file of its own, and write its path.";

/** Checks the author's own code, as far as can be without bundling it. */
export function checkCode(checking: Checking): void {
  const { manifest, loaded, report } = checking;
  const faults = new Map<string, string | undefined>();
  for (const { holder, key, place } of ownCodeIn(manifest)) {
    const path = holder[key];
    if (typeof path !== "string") continue;
    if (!faults.has(path)) faults.set(path, missingModule(loaded.dir, path));
    const fault = faults.get(path);
    const isPaused = place[0] === "tags" && manifest.tags[place[1] as number]?.paused;
    if (fault) report(isPaused ? "warning" : "error", place, fault);
  }
  checkInline(checking);
}
