import type { OutputChunk } from "rollup";
import { minify } from "terser";
import { OWN_FOLDER } from "../authoring/own-files.js";
import { ENTRY } from "./bundle.js";

/**
 * Properties that never leave one container. The data layer's are not among them, since containers share it,
 * and no name here may be one that a browser or a vendor's library knows.
 */
const PRIVATE_NAMES =
  `array awake backlog changed completed conditions deliver disposed engine features fire handler held identity ignores
  instant instantly isEvent knownValues life limit moment occurrences onNavigate options pageViewDue plan rank refresh
  runs seen select settle startEvents steps stopWatching template vetoed view wake watch whenActivated`.split(/\s+/);

/** Compressing takes time by the square of a script's statements. Past this length it gains too little for that. */
const LONGEST_COMPRESSED = 400_000;

/** The private names that the author's own code and data leave free. */
function freeNames({ modules }: OutputChunk, manifest: object): string[] {
  const foreign = Object.entries(modules).flatMap(([id, { code }]) =>
    id.startsWith(OWN_FOLDER) || id.endsWith(ENTRY) ? [] : (code ?? ""),
  );
  const words = new Set(foreign.flatMap((code) => code.match(/\w+/g) ?? []));
  const data = JSON.stringify(manifest, (_, value: unknown) => (typeof value === "bigint" ? null : value));
  return PRIVATE_NAMES.filter((name) => !words.has(name) && !data.includes(`"${name}":`));
}

/** Given the manifest, it also shortens the engine's private names. */
export async function minifyChunk(chunk: OutputChunk, manifest?: object): Promise<{ code: string; map: unknown }> {
  const regex = manifest && RegExp(`^(${freeNames(chunk, manifest).join("|")})$`);
  const { code = "", map } = await minify(chunk.code, {
    ecma: 2020,
    compress: chunk.code.length < LONGEST_COMPRESSED && { passes: 3, inline: 1, hoist_funs: true },
    mangle: { properties: regex ? { regex, builtins: true } : false },
    format: { comments: false, ascii_only: true },
    sourceMap: { content: chunk.map?.toString(), includeSources: true, asObject: true },
  });
  return { code, map };
}
