import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import commonjs from "@rollup/plugin-commonjs";
import json from "@rollup/plugin-json";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import { type TransformFailure, transform } from "esbuild";
import { type ModuleJSON, type OutputChunk, type Plugin, type RollupError, type RollupLog, rollup } from "rollup";
import { confinedRoot, isOutOfReach, OUT_OF_REACH } from "../authoring/confinement.js";
import { OWN_FOLDER, ownModule } from "../authoring/own-files.js";
import { InputError, type Location, refuse } from "../authoring/problems.js";
import { readText } from "../authoring/read/text.js";
import { escapePattern } from "../manifest/match.js";

export interface BundleOptions {
  /** The source of the entry module. */
  entry: string;
  /** The manifest's folder, from which a source map names its files. */
  dir: string;
  target: "browser" | "node";
  plugins?: Plugin[];
  /** Unsaved text that stands in for a module's own, by its absolute path. */
  texts?: Map<string, string>;
  /** Where the manifest names a module. */
  locateImport(file: string): Location;
}

export const ENTRY = "tagwright-manifest.js";

/** A confined process bundles only modules and data: any other kind of file is one that an editor may have written. */
function refuseUnconfined(id: string): void {
  const file = id.replace(/\?.*/, "");
  if (!confinedRoot() || !isAbsolute(file) || file.startsWith(OWN_FOLDER)) return;
  const name = relative(".", file);
  if (isOutOfReach(file) && !file.includes(`${sep}node_modules${sep}`)) refuse({ file: name }, OUT_OF_REACH);
  if (!/\.([cm]?[jt]sx?|json)$/.test(id.startsWith(`${file}?commonjs`) ? file : id))
    refuse({ file: name }, "this is not a module. Name a .js or .ts file.");
}

/** Finds TypeScript files as TypeScript does, and makes `tagwright` mean the copy that is building. */
const resolver = (entryId: string, { entry, texts }: BundleOptions): Plugin => ({
  name: "tagwright",
  async resolveId(id, importer) {
    if (id === entryId) return id;
    if (id === "tagwright") return { id: ownModule("index"), moduleSideEffects: false };
    if (id === "js-cookie" && importer?.startsWith(OWN_FOLDER)) {
      // It sets itself up as it loads, which would keep it in a container that touches no cookie.
      const resolved = await this.resolve(id, importer);
      return resolved && { ...resolved, moduleSideEffects: false };
    }
    if (!importer || !(id.startsWith(".") || isAbsolute(id))) return null;
    const file = resolve(dirname(importer), id);
    if (texts?.has(file)) return file;
    const found = [file, file.replace(/\.([cm]?)js(x?)$/, ".$1ts$2")].find((path) => existsSync(path));
    if (found?.startsWith(OWN_FOLDER)) return { id: found, moduleSideEffects: false };
    return found === file ? null : found;
  },
  load(id) {
    if (id === entryId) return entry;
    if (!texts?.has(id)) refuseUnconfined(id);
    // An author's file is decoded as the manifest is, whatever encoding its editor saved.
    const isAuthors = isAbsolute(id) && !id.startsWith(OWN_FOLDER) && !/node_modules|\?/.test(id);
    return texts?.get(id) ?? (isAuthors ? readText(id) : null);
  },
});

const transpiler = (entryId: string, target: BundleOptions["target"]): Plugin => ({
  name: "transpile",
  async transform(code, id) {
    const loader = /\.[cm]?ts$/.test(id) ? "ts" : id.endsWith(".tsx") ? "tsx" : "js";
    const isReady = loader === "js" && (id === entryId || id.startsWith(OWN_FOLDER));
    if (isReady || id.startsWith("\0") || id.endsWith(".json")) return null;
    const { code: output, map } = await transform(code, {
      loader,
      sourcefile: id,
      sourcemap: true,
      target: target === "browser" ? "es2021" : "node20",
      define: target === "browser" ? { "process.env.NODE_ENV": '"production"' } : {},
    });
    return { code: output, map };
  },
});

function asInputError(error: RollupError & Partial<TransformFailure>, entryId: string, options: BundleOptions): Error {
  if (error instanceof InputError) return error;
  const [syntax] = error.errors ?? [];
  const shown = (file = ""): string => relative(process.cwd(), file);
  let location: Location = { file: shown(error.id), line: error.loc?.line, column: error.loc && error.loc.column + 1 };
  let { message } = error;

  if (syntax?.location) {
    const { file, line, column, lineText } = syntax.location;
    location = { file: shown(file), line, column: column + 1, excerpt: lineText };
    message = syntax.text;
  } else if (error.code === "MISSING_EXPORT" && error.id === entryId) {
    location = options.locateImport(error.exporter ?? "");
    message = `${shown(error.exporter)} has no default export. Write "export default" before its function.`;
  } else if (error.code === "UNRESOLVED_IMPORT" && error.id === entryId) {
    location = options.locateImport(error.exporter ?? "");
    message = `there is no file ${shown(error.exporter)}. Write its path from the manifest's folder.`;
  } else if (error.code === "UNRESOLVED_IMPORT") {
    const mend = options.target === "browser" ? "; a browser has none of Node's own modules" : "";
    message = `cannot find "${error.exporter}". Mend the path, or install the package${mend}.`;
  } else if (!error.code) return error as Error;
  return new InputError([{ severity: "error", ...location, message }]);
}

/** A source's name in a map. It never tells where the project or this package is on disk. */
function sourceName(file: string, dir: string): string {
  const [, inPackage] = /.*node_modules[\\/](.*)/.exec(file) ?? [];
  const name = file.startsWith(OWN_FOLDER)
    ? join("tagwright", relative(OWN_FOLDER, file))
    : (inPackage ?? relative(dir, file));
  return name.replaceAll(sep, "/").replace(/\?.*/, "");
}

/**
 * Our own modules as rollup last read them for a browser, for a process that builds again and again. It reuses one only
 * if its text is the same. An author's modules are always read afresh.
 */
const known = new Map<string, ModuleJSON>();

/** Bundles the entry with all that it imports into one script. A fault in the author's modules is an `InputError`. */
export async function bundle(options: BundleOptions): Promise<OutputChunk> {
  const { dir, target } = options;
  const entryId = join(dir, ENTRY);
  const isBrowser = target === "browser";
  const onwarn = (log: RollupLog): void => {
    if (log.code === "UNRESOLVED_IMPORT") throw Object.assign(Error(log.message), log);
  };
  try {
    const build = await rollup({
      input: entryId,
      cache: isBrowser && { modules: [...known.values()] },
      onwarn,
      plugins: [
        ...(options.plugins ?? []),
        resolver(entryId, options),
        nodeResolve({
          browser: isBrowser,
          preferBuiltins: !isBrowser,
          exportConditions: [target, "production"],
          extensions: [".ts", ".tsx", ".mts", ".mjs", ".js", ".cjs", ".json"],
        }),
        json(),
        transpiler(entryId, target),
        commonjs({ exclude: [entryId, RegExp(`^${escapePattern(OWN_FOLDER)}`)] }),
      ],
    });
    const { output } = await build.generate({
      file: join(dir, "bundle.js"),
      format: isBrowser ? "iife" : "es",
      generatedCode: "es2015",
      inlineDynamicImports: true,
      paths: (id) => (id.startsWith("node:") ? id : `node:${id}`),
      sourcemap: isBrowser,
      sourcemapPathTransform: (source) => sourceName(resolve(dir, source), dir),
    });
    for (const module of build.cache?.modules ?? []) {
      if (module.id.startsWith(OWN_FOLDER)) known.set(module.id, module);
    }
    await build.close();
    return output[0];
  } catch (error) {
    throw asInputError(error as RollupError, entryId, options);
  }
}
