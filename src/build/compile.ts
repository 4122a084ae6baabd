import { resolve } from "node:path";
import { createGallery } from "../authoring/gallery/toolchain.js";
import { compileHtml } from "../authoring/html/compile.js";
import type { Loaded } from "../authoring/index.js";
import { InputError, type Location } from "../authoring/problems.js";
import type { Toolchain } from "../engine/compile/context.js";
import type { Compiled } from "../engine/compile/manifest.js";
import { ManifestError, type Place } from "../manifest/error.js";
import { PLUGINS } from "../plugins.js";
import { Import, linkLater } from "./recipe.js";

/** Where the manifest names a module. */
type LocateImport = (file: string) => Location;

type Options = Partial<Pick<Toolchain, "env" | "keepSource" | "release">>;

export interface Recipe extends Compiled {
  locateImport: LocateImport;
}

/** What one file of a release is bundled from. */
export interface Sources {
  entry: string;
  locateImport: LocateImport;
}

/** Compiles with the build's toolchain, and turns an author's mistake into an `InputError` with its location. */
export function withToolchain<T>(
  { dir, locate, templates }: Loaded,
  options: Options,
  compile: (toolchain: Toolchain) => T,
): [T, LocateImport] {
  const places = new Map<string, Place>();
  const importModule: Toolchain["importModule"] = (path, { place }) => {
    const file = resolve(dir, path);
    places.set(file, place);
    return new Import(file);
  };
  const gallery = createGallery(templates);
  try {
    const compiled = compile({ plugins: PLUGINS, ...options, link: linkLater, importModule, compileHtml, gallery });
    return [compiled, (file) => locate(places.get(file) ?? [])];
  } catch (error) {
    if (!(error instanceof ManifestError)) throw error;
    const { place, problem } = error;
    throw new InputError([{ severity: "error", ...locate(place), message: problem, place }]);
  }
}
