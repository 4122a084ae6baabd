import { resolve } from "node:path";
import { compileHtml } from "../authoring/html/compile.js";
import type { Loaded } from "../authoring/index.js";
import { InputError, type Location } from "../authoring/problems.js";
import type { Toolchain } from "../engine/compile/context.js";
import { type Compiled, compileManifest } from "../engine/compile/manifest.js";
import { ManifestError, type Place } from "../manifest/error.js";
import type { Tag } from "../manifest/types.js";
import { PLUGINS } from "../plugins.js";
import { Import, linkLater } from "./recipe.js";

export interface Recipe extends Compiled {
  /** Where the manifest names a module. */
  locateImport(file: string): Location;
}

/** Compiles a manifest into a recipe for the tags that `wanted` picks. */
export function compileRecipe(
  { manifest, dir, locate }: Loaded,
  options: Partial<Pick<Toolchain, "env" | "keepSource" | "plugins">>,
  wanted?: (tag: Tag) => boolean,
): Recipe {
  const places = new Map<string, Place>();
  const importModule: Toolchain["importModule"] = (path, { place }) => {
    const file = resolve(dir, path);
    places.set(file, place);
    return new Import(file);
  };
  try {
    const toolchain = { plugins: PLUGINS, ...options, link: linkLater, importModule, compileHtml };
    return { ...compileManifest(manifest, toolchain, wanted), locateImport: (file) => locate(places.get(file) ?? []) };
  } catch (error) {
    if (!(error instanceof ManifestError)) throw error;
    throw new InputError([{ severity: "error", ...locate(error.place), message: error.problem }]);
  }
}
