import { transform } from "esbuild";
import type { OutputChunk } from "rollup";
import { OWN_FOLDER } from "../authoring/own-files.js";

/** Terser saves some 400 gzipped bytes more than esbuild, and takes seconds. Beside this much else, that is not worth it. */
const MOST_FOR_TERSER = 50_000;

interface Minified {
  code: string;
  map: unknown;
}

async function withTerser({ code, map }: OutputChunk): Promise<Minified> {
  const { minify } = await import("terser");
  const result = await minify(code, {
    ecma: 2020,
    compress: { passes: 3, inline: 1, hoist_funs: true },
    format: { comments: false, ascii_only: true },
    sourceMap: { content: map?.toString(), asObject: true },
  });
  return { code: result.code ?? "", map: result.map };
}

async function withEsbuild({ code, map }: OutputChunk): Promise<Minified> {
  const result = await transform(`${code}\n//# sourceMappingURL=${map?.toUrl()}`, {
    minify: true,
    target: "es2021",
    legalComments: "none",
    sourcemap: true,
  });
  return { code: result.code.trimEnd(), map: JSON.parse(result.map) };
}

/** Only local names are shortened. A property keeps its name, since no minifier can tell ours from an author's data. */
export function minifyChunk(chunk: OutputChunk): Promise<Minified> {
  const notOurs = Object.entries(chunk.modules).filter(([id]) => !id.startsWith(OWN_FOLDER));
  const length = notOurs.reduce((sum, [, { renderedLength }]) => sum + renderedLength, 0);
  return (length < MOST_FOR_TERSER ? withTerser : withEsbuild)(chunk);
}
