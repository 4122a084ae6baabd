import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { importsOf, languageOf } from "./support/imports.js";
import { ROOT } from "./support/project.js";

const CORE = ["manifest", "data-layer", "engine"];
const PLUGINS = ["triggers", "variables", "templates", "consent", "options", "sandbox", "plugins", "definitions"];
const RUNTIME = [...CORE, ...PLUGINS];

/** A part of `src` imports only from its own row and those above it. npm packages are free. */
const ROWS = [
  ["manifest", "data-layer"],
  ["engine"],
  PLUGINS,
  ["browser", "ssr", "relay", "index"],
  ["authoring"],
  ["inspector"],
  ["build", "gtm"],
  ["testing", "integrations"],
  ["studio"],
  ["team"],
  ["cli"],
];

const partOf = (file) => file.replace(/\/.*|\.tsx?$/, "");
const rowOf = (file) => ROWS.findIndex((row) => row.includes(partOf(file)));

/** One circle for each import that leads back to a file on the way to it. */
function circlesIn(graph) {
  const circles = [];
  const seen = new Set();
  const follow = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(" → "));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of new Set(graph.get(file))) follow(next, [...way, file]);
  };
  for (const file of graph.keys()) follow(file, []);
  return circles;
}

const paths = readdirSync(join(ROOT, "src"), { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => /\.tsx?$/.test(path));

/** The source file that a relative import names. */
function targetOf(file, name) {
  const stem = posix.join(posix.dirname(file), name).replace(/\.jsx?$/, "");
  return [`${stem}.ts`, `${stem}.tsx`].find((path) => paths.includes(path)) ?? stem;
}

const files = paths.map((file) => {
  const source = readFileSync(join(ROOT, "src", file), "utf8");
  const imports = importsOf(source, file);
  const targets = imports.filter((name) => name.startsWith(".")).map((name) => targetOf(file, name));
  return { file, part: partOf(file), source, imports, targets };
});
const filesIn = (parts) => files.filter(({ part }) => parts.includes(part));
const importsWhere = (isWrong) =>
  files.flatMap(({ file, targets }) =>
    targets.filter((target) => isWrong(file, target)).map((target) => `${file} imports ${target}`),
  );

test("every form of import is seen, and text that looks like one is not", () => {
  const source = `import "a"; import type { B } from 'b'; export * from "c"; export type { D } from "d";
    type E = import("e").E; const f = () => <p onClick={() => import("f")}>import "no";</p>;
    const text = \`
import { no } from "no";\`; // import("no")`;
  expect(importsOf(source, "sample.tsx")).toEqual([..."abcdef"]);
});

test("every file has a row, and every relative import names a source file", () => {
  expect(paths.filter((file) => rowOf(file) < 0)).toEqual([]);
  expect(importsWhere((_, target) => !paths.includes(target))).toEqual([]);
  expect(importsWhere((_, target) => target.endsWith(".tsx"))).not.toEqual([]);
});

test("imports, of types too, point only to their own row and those above it", () => {
  expect(importsWhere((file, target) => rowOf(target) > rowOf(file))).toEqual([]);
});

test("the window's host brings no plug-in with it, so that a container holds only those that it names", () => {
  const isOutside = (target) => ![...CORE, "browser"].includes(partOf(target));
  expect(importsWhere((file, target) => partOf(file) === "browser" && isOutside(target))).toEqual([]);
});

test("no files import each other in a circle, not even for types", () => {
  expect(circlesIn(new Map(Object.entries({ a: "bd", b: "c", c: "bd", d: "" })))).toEqual(["b → c → b"]);
  const circles = circlesIn(new Map(files.map(({ file, targets }) => [file, targets])));
  expect(circles).toEqual([]);
});

test("nothing that runs in a browser imports a Node module", () => {
  const wrong = filesIn([...RUNTIME, "browser", "index"]).flatMap(({ file, imports }) =>
    imports.filter(isBuiltin).map((name) => `${file} imports ${name}`),
  );
  expect(wrong).toEqual([]);
});

/** The given global names that a file uses. esbuild replaces a name only where nothing in the file declares it. */
function globalsUsed({ file, source }, names) {
  const define = Object.fromEntries(names.map((name) => [name, `GLOBAL_${name}`]));
  const { code } = transformSync(source, { loader: languageOf(file), define });
  return [...code.matchAll(/GLOBAL_(\w+)/g)].map(([, name]) => `${file} uses ${name}`);
}

const SURROUNDINGS =
  "window self globalThis document location history navigator localStorage sessionStorage fetch process Buffer require";

test("the core asks its host, and touches no global of a browser or of Node", () => {
  expect(filesIn(CORE).flatMap((file) => globalsUsed(file, SURROUNDINGS.split(" ")))).toEqual([]);
  expect(globalsUsed(filesIn(["index"])[0], ["window"])).toContain("index.ts uses window");
});

test("nothing that runs in a browser evaluates text", () => {
  expect(filesIn([...RUNTIME, "browser"]).flatMap((file) => globalsUsed(file, ["eval", "Function"]))).toEqual([]);
});

test("the core keeps no variable at the level of a module", () => {
  const mutable = /^(?:export )?(?:let |var |const \w+(?::.*)? = new (?:Weak)?(?:Map|Set)(?:<.*>)?\(\))/m;
  expect(filesIn(CORE).flatMap(({ file, source }) => (mutable.test(source) ? file : []))).toEqual([]);
});
