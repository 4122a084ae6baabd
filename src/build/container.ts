import { createHash } from "node:crypto";
import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { browserHost, HOST_PARTS } from "../browser/index.js";
import { start } from "../engine/start.js";
import type { Plan } from "../engine/types.js";
import { bundle } from "./bundle.js";
import { compileRecipe, type Recipe } from "./compile.js";
import { Emitter } from "./emit.js";
import { layOut } from "./layout.js";
import { minifyChunk } from "./minify.js";
import { withForwarders } from "./relay.js";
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

export interface ContainerOptions {
  env: string;
  /** For a debug container: keeps each tag's source, and gives the recipe of the plan to start in place of this one. */
  observe?(plan: Plan, recipe: Recipe): unknown;
  /** Minifying is most of a build's time. Default: true. */
  minify?: boolean;
}

/** The script that a site loads. The same manifest and modules give the same bytes, in any folder. */
export async function buildContainer(loaded: Loaded, options: ContainerOptions): Promise<Container> {
  const { env, observe } = options;
  const [forBrowser, allPlugins] = withForwarders(loaded, env);
  const recipe = compileRecipe(forBrowser, { env, plugins: allPlugins, keepSource: !!observe });
  const { context, locateImport } = recipe;
  // With no id, a container is known by its tags, so that it still does not run twice.
  const plan = { ...recipe.plan, identity: recipe.plan.identity ?? hashOf(JSON.stringify(loaded.manifest.tags)) };
  const emitter = new Emitter({ [ownModule("build/runtime")]: runtime }, loaded.inline);
  const started = observe ? observe(plan, recipe) : layOut(plan, recipe, emitter);
  const write = (value: unknown): string => emitter.expression(value);
  // Only a template can set a cookie, or an observer.
  const setsCookies =
    context.uses.has("cookies") &&
    (!!observe || recipe.tags.some(({ tag, uses }) => tag.template && uses.has("cookies")));
  const used = new Set<string>([...context.uses, ...(setsCookies ? ["cookieWriting"] : [])]);
  const parts = Object.entries(HOST_PARTS).flatMap(([name, part]) => (used.has(name) ? write(part) : []));
  const entry = emitter.module(`${write(start)}(${write(started)}, ${write(browserHost)}(${["window", ...parts]}));`);

  const chunk = await bundle({ entry, dir: loaded.dir, target: "browser", locateImport });
  const minified = options.minify === false ? chunk : await minifyChunk(chunk);
  const map = { ...(minified.map as { sourcesContent?: readonly (string | null)[] }) };
  // The entry's imports name folders on this machine.
  map.sourcesContent = map.sourcesContent?.map((source) => (source === entry ? null : source));
  const file = `container.${hashOf(minified.code)}.js`;
  const code = `${minified.code}\n//# sourceMappingURL=${file}.map\n`;
  return { file, code, map: JSON.stringify(map), tags: plan.tags.length };
}
