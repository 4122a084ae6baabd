// Sorts the test files by what they import, so that a new file needs no entry anywhere.
import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { importsOf } from "./imports.js";

const ROOT = resolve(import.meta.dirname, "../..");
const TESTS = resolve(ROOT, "test");

/** What drives a browser: two packages, and our own client for WebKit. */
const DRIVERS = ["playwright-core", "puppeteer-core", resolve(TESTS, "support/webkit.js")];

const imported = new Map();

/** The packages, and the files under `test/`, that a file imports. */
function directImports(file) {
  if (!imported.has(file)) {
    const isOurs = file.startsWith(TESTS) && /\.m?[jt]sx?$/.test(file) && existsSync(file);
    const names = isOurs ? importsOf(readFileSync(file, "utf8"), file) : [];
    imported.set(
      file,
      names.map((name) => (name.startsWith(".") ? resolve(dirname(file), name) : name)),
    );
  }
  return imported.get(file);
}

function needsBrowser(file) {
  const reached = new Set([resolve(ROOT, file)]);
  for (const each of reached) for (const next of directImports(each)) reached.add(next);
  return DRIVERS.some((driver) => reached.has(driver));
}

/** The `package` suite installs the package with npm, as a user would, which takes as long as all of `quick`. */
export const suiteOf = (file) =>
  needsBrowser(file) ? "browser" : file.startsWith("test/package/") ? "package" : "quick";

export const testFiles = () => globSync("test/**/*.test.{ts,js}", { cwd: ROOT, ignore: "**/node_modules" });
