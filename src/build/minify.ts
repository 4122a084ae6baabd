import { transform } from "esbuild";
import type { OutputChunk } from "rollup";
import { OWN_FOLDER } from "../authoring/own-files.js";
import { ENTRY } from "./bundle.js";

/**
 * Properties that never leave one container. The data layer's are not among them, since containers share it,
 * and no name here may be one that a browser or a vendor's library knows.
 */
const PRIVATE_NAMES =
  `array awake backlog changed completed conditions context deliver disposed engine features fire global handler
  held identity ignores instant instantly isEvent knownValues life limit moment occurrences onNavigate options
  pageViewDue plan rank refresh runs seen select settle startEvents step steps stopWatching template vetoed view
  wake watch whenActivated`.split(/\s+/);

/** Terser saves some 400 gzipped bytes more than esbuild, and takes seconds. Beside this much else, that is not worth it. */
const MOST_FOR_TERSER = 50_000;

/** The private names that the author's own code and data leave free. */
function freeNames({ modules }: OutputChunk, manifest: object): string[] {
  const foreign = Object.entries(modules).flatMap(([id, { code }]) =>
    id.startsWith(OWN_FOLDER) || id.endsWith(ENTRY) ? [] : (code ?? ""),
  );
  const words = new Set(foreign.flatMap((code) => code.match(/\w+/g) ?? []));
  const data = JSON.stringify(manifest, (_, value: unknown) => (typeof value === "bigint" ? null : value));
  return PRIVATE_NAMES.filter((name) => !words.has(name) && !data.includes(`"${name}":`));
}

interface Minified {
  code: string;
  map: unknown;
}

async function withTerser({ code, map }: OutputChunk, regex?: RegExp): Promise<Minified> {
  const { minify } = await import("terser");
  const result = await minify(code, {
    ecma: 2020,
    compress: { passes: 3, inline: 1, hoist_funs: true },
    mangle: { properties: regex ? { regex, builtins: true } : false },
    format: { comments: false, ascii_only: true },
    sourceMap: { content: map?.toString(), includeSources: true, asObject: true },
  });
  return { code: result.code ?? "", map: result.map };
}

async function withEsbuild({ code, map }: OutputChunk, regex?: RegExp): Promise<Minified> {
  const result = await transform(`${code}\n//# sourceMappingURL=${map?.toUrl()}`, {
    minify: true,
    target: "es2021",
    legalComments: "none",
    sourcemap: true,
    mangleProps: regex,
    mangleQuoted: true,
  });
  return { code: result.code.trimEnd(), map: JSON.parse(result.map) };
}

/** Given the manifest, it also shortens the engine's private names. */
export function minifyChunk(chunk: OutputChunk, manifest?: object): Promise<Minified> {
  const regex = manifest && RegExp(`^(${freeNames(chunk, manifest).join("|")})$`);
  const notOurs = Object.entries(chunk.modules).filter(([id]) => !id.startsWith(OWN_FOLDER));
  const length = notOurs.reduce((sum, [, { renderedLength }]) => sum + renderedLength, 0);
  return (length < MOST_FOR_TERSER ? withTerser : withEsbuild)(chunk, regex);
}
