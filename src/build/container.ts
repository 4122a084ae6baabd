import { createHash } from "node:crypto";
import { minify } from "terser";
import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { browserHost, HOST_PARTS } from "../browser/index.js";
import type { Use } from "../engine/compile/context.js";
import { start } from "../engine/start.js";
import { bundle } from "./bundle.js";
import { compileRecipe } from "./compile.js";
import { Emitter } from "./emit.js";
import * as runtime from "./runtime.js";

export interface Container {
  /** The name of its hashed copy. */
  file: string;
  code: string;
  map: string;
  /** How many tags it holds. */
  tags: number;
}

export const hashOf = (...texts: string[]): string =>
  createHash("sha256").update(JSON.stringify(texts)).digest("hex").slice(0, 12);

/** The script that a site loads. The same manifest and modules give the same bytes, in any folder. */
export async function buildContainer(loaded: Loaded, env: string): Promise<Container> {
  const { plan, context, locateImport } = compileRecipe(loaded, { env });
  const emitter = new Emitter({ [ownModule("build/runtime")]: runtime }, loaded.inline);
  const write = (value: unknown): string => emitter.expression(value);
  const parts = Object.entries(HOST_PARTS).flatMap(([name, part]) =>
    context.uses.has(name as Use) ? write(part) : [],
  );
  // With no id, a container is known by its tags, so that it still does not run twice.
  const identity = plan.identity ?? hashOf(JSON.stringify(loaded.manifest.tags));
  const entry = emitter.module(
    `${write(start)}(${write({ ...plan, identity })}, ${write(browserHost)}(${["window", ...parts]}));`,
  );

  const chunk = await bundle({ entry, dir: loaded.dir, target: "browser", locateImport });
  const minified = await minify(chunk.code, {
    ecma: 2020,
    compress: { passes: 2 },
    format: { comments: false, ascii_only: true },
    sourceMap: { content: chunk.map?.toString(), includeSources: true, asObject: true },
  });
  const map = { ...(minified.map as { sourcesContent?: readonly (string | null)[] }) };
  // The entry's imports name folders on this machine.
  map.sourcesContent = map.sourcesContent?.map((source) => (source === entry ? null : source));
  const file = `container.${hashOf(minified.code ?? "")}.js`;
  const code = `${minified.code}\n//# sourceMappingURL=${file}.map\n`;
  return { file, code, map: JSON.stringify(map), tags: plan.tags.length };
}
