import { isBuiltin } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { OWN_FOLDER } from "../../authoring/own-files.js";
import { decoder } from "../../authoring/read/module.js";

/** Manifest modules, and the author's files that only they import, as one JavaScript module. */
export interface Flat {
  code: string;
  map: string;
  /** For each package that it imports, a file that does so. The package is looked for from there. */
  importers: Map<string, string>;
}

const IN_MEMORY = { bundle: true, write: false, format: "esm", logLevel: "silent" } satisfies BuildOptions;

const isPath = (name: string): boolean => name.startsWith(".") || isAbsolute(name);

/** The modules that a container imports by their paths, and all the files that those import. */
async function filesBehind(modules: string[], dir: string): Promise<Set<string>> {
  if (!modules.length) return new Set();
  const stdin = { contents: modules.map((file) => `import ${JSON.stringify(file)};`).join("\n"), resolveDir: dir };
  const options = { stdin, absWorkingDir: dir, plugins: [decoder((path) => path)] };
  // A fault in one of them is told when the container is bundled.
  const built = await build({ ...IN_MEMORY, ...options, packages: "external", metafile: true }).catch(() => undefined);
  return new Set(Object.keys(built?.metafile.inputs ?? {}).map((input) => resolve(dir, input)));
}

/** Whether a browser can load a package. One such as `dotenv/config` is only for the build. */
export function loadsInBrowser(name: string, importer: string): Promise<boolean> {
  const stdin = { contents: `import ${JSON.stringify(name)};`, resolveDir: dirname(importer) };
  return build({ ...IN_MEMORY, stdin, platform: "browser" }).then(
    () => true,
    () => false,
  );
}

/**
 * The flat module exports each manifest under its number. What the container's other `modules` can also reach stays an
 * import, so that the page has one copy of its state.
 */
export async function flatten(manifests: string[], modules: string[], dir: string): Promise<Flat> {
  const shared = await filesBehind(modules, dir);
  const importers = new Map<string, string>();
  const keepImports: Plugin = {
    name: "keep-imports",
    setup: (bundler) =>
      bundler.onResolve({ filter: /./ }, async ({ path, importer, resolveDir, kind, pluginData }) => {
        if (pluginData || manifests.includes(path)) return;
        if (!isPath(path)) {
          // The files are read in no fixed order, and a release is the same every time.
          const known = importers.get(path);
          if (!isBuiltin(path) && (!known || importer < known)) importers.set(path, importer);
          return { path, external: true };
        }
        const { path: file } = await bundler.resolve(path, { resolveDir, kind, pluginData: true });
        const stays = file && (shared.has(file) || file.startsWith(OWN_FOLDER) || kind === "dynamic-import");
        return stays ? { path: file, external: true } : undefined;
      }),
  };
  const exports = manifests.map(
    (file, index) => `export { default as manifest${index} } from ${JSON.stringify(file)};`,
  );
  const { outputFiles } = await build({
    ...IN_MEMORY,
    stdin: { contents: exports.join("\n"), resolveDir: dir },
    absWorkingDir: dir,
    outfile: join(dir, "flat.js"),
    platform: "node",
    target: "es2022",
    sourcemap: "external",
    sourcesContent: false,
    plugins: [keepImports, decoder((path) => path)],
  });
  const [map = "", code = ""] = outputFiles.map(({ text }) => text);
  return { code, map, importers };
}
