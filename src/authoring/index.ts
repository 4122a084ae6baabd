import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { build } from "esbuild";
import { parse } from "yaml";
import type { Place } from "../manifest/error.js";
import type { Manifest } from "../manifest/types.js";
import { ownModule } from "./own-files.js";
import { InputError, type Location, type Problem } from "./problems.js";

/** A manifest as it was understood, with its includes merged in. */
export interface Loaded {
  /** Paths of modules in it are relative to `dir`. */
  manifest: Manifest;
  file: string;
  dir: string;
  /** Every file that was read for it. */
  files: string[];
  locate(place: Place): Location;
  /** For each inline function: the module that holds it, and the way to it from that module's default export. */
  inline: Map<unknown, { file: string; place: Place }>;
  policy?: { maxBytes?: number };
}

export interface Checked {
  /** Missing when the file could not be read as a manifest at all. */
  loaded?: Loaded;
  problems: Problem[];
}

async function importModule(file: string): Promise<unknown> {
  const { outputFiles } = await build({
    entryPoints: [file],
    bundle: true,
    write: false,
    format: "cjs",
    platform: "node",
    logLevel: "silent",
    alias: { tagwright: ownModule("index") },
  });
  const module = { exports: {} as { default?: unknown } };
  const { compileFunction } = await import("node:vm");
  compileFunction(outputFiles[0]?.text ?? "", ["module", "require"])(module, createRequire(file));
  return module.exports.default;
}

/** Reads a manifest and finds its problems. It does not throw for anything that its author did. */
export async function checkManifest(path: string, _options: { env?: string } = {}): Promise<Checked> {
  const file = resolve(path);
  try {
    const manifest = /\.[cm]?[jt]s$/.test(file) ? await importModule(file) : parse(await readFile(file, "utf8"));
    const inline: Loaded["inline"] = new Map();
    const note = (value: unknown, place: Place): void => {
      if (typeof value === "function") inline.set(value, { file, place });
      else if (value && typeof value === "object") {
        for (const [key, child] of Object.entries(value)) note(child, [...place, key]);
      }
    };
    note(manifest, []);
    const loaded = { manifest, file, dir: dirname(file), files: [file], locate: () => ({ file: path }), inline };
    return { loaded, problems: [] };
  } catch (error) {
    return { problems: [{ severity: "error", file: path, message: (error as Error).message }] };
  }
}

/** A manifest with no errors, and its warnings. Errors are thrown as one `InputError`. */
export async function loadManifest(path: string, options: { env?: string } = {}): Promise<Required<Checked>> {
  const { loaded, problems } = await checkManifest(path, options);
  if (!loaded || problems.some(({ severity }) => severity === "error")) throw new InputError(problems);
  return { loaded, problems };
}
