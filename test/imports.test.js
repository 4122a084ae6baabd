import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, posix } from "node:path";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";

const CORE = ["manifest", "data-layer", "engine"];
const PLUGINS = ["triggers", "variables", "templates", "consent"];
const RUNTIME = [...CORE, ...PLUGINS, "plugins"];
const BELOW_TOOLS = [...RUNTIME, "browser", "ssr", "relay", "index", "authoring", "inspector", "build", "gtm"];

/** What each part of `src` may import besides itself. npm packages are free. */
const MAY_IMPORT = {
  manifest: [],
  "data-layer": [],
  engine: CORE,
  ...Object.fromEntries(PLUGINS.map((part) => [part, [...CORE, ...PLUGINS]])),
  plugins: RUNTIME,
  browser: CORE,
  ssr: [...RUNTIME, "relay"],
  relay: [...RUNTIME, "ssr"],
  index: [...RUNTIME, "browser"],
  authoring: RUNTIME,
  inspector: [...RUNTIME, "authoring"],
  // The compiler puts the window's host into each container.
  build: [...RUNTIME, "authoring", "inspector", "gtm", "browser"],
  gtm: [...RUNTIME, "authoring", "build"],
  testing: BELOW_TOOLS,
  studio: [...BELOW_TOOLS, "testing"],
  cli: [...BELOW_TOOLS, "testing", "studio"],
};

const partOf = (file) => file.replace(/\/.*|\.[jt]s$/, "");
const IMPORT = /^(?:import|export)\b[^;"`]*?(?:from )?"([^"]+)";|\bimport\("([^"]+)"\)/gm;

const files = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((path) => {
    const file = path.replaceAll("\\", "/");
    const source = readFileSync(join(ROOT, "src", file), "utf8");
    const imports = [...source.matchAll(IMPORT)].filter(([text]) => !/=/.test(text)).map(([, a, b]) => a ?? b);
    return { file, part: partOf(file), source, imports };
  });
const filesIn = (parts) => files.filter(({ part }) => parts.includes(part));

test("every part of the source has its place in the table", () => {
  expect(Object.keys(MAY_IMPORT)).toEqual(expect.arrayContaining([...new Set(files.map(({ part }) => part))]));
  expect(filesIn(["index"])[0].imports).toContain("./plugins.js");
});

test("imports, of types too, point only the ways that the table allows", () => {
  const wrong = files.flatMap(({ file, part, imports }) =>
    imports
      .filter((name) => name.startsWith("."))
      .map((name) => posix.join(posix.dirname(file), name))
      .filter((target) => ![part, ...MAY_IMPORT[part]].includes(partOf(target)))
      .map((target) => `${file} imports ${target}`),
  );
  expect(wrong).toEqual([]);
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
  const { code } = transformSync(source, { loader: "ts", define });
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
