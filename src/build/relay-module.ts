import { resolve } from "node:path";
import { compileCode } from "../authoring/gallery/language/compile.js";
import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import { compileRelay, hasRelayTags } from "../authoring/relay.js";
import { eventNamesOf } from "../authoring/relay-split.js";
import { identityOf, usesOf } from "../engine/compile/sides.js";
import { GALLERY, PLAIN_MARK, RELAY_FORMAT } from "../manifest/relay.js";
import { bundle } from "./bundle.js";
import { type Sources, withToolchain } from "./compile.js";
import { Emitter } from "./emit.js";
import * as galleryRuntime from "./gallery-runtime.js";
import { Import } from "./recipe.js";
import * as program from "./relay-program.js";
import * as relayRuntime from "./relay-runtime.js";
import * as runtime from "./runtime.js";
import { textsOf } from "./templates.js";

/** Whether a recipe leads to an author's code, or to a pattern that repeats anything and so may backtrack. */
function needsGuard(value: unknown, inline: Loaded["inline"], seen = new Set<unknown>()): boolean {
  if (value instanceof RegExp) return /[*+?{|]/.test(value.source.replace(/\\./gs, ""));
  if (value instanceof Import || inline.has(value)) return true;
  if (typeof value !== "object" || !value || seen.has(value)) return false;
  seen.add(value);
  return Object.values(value).some((child) => needsGuard(child, inline, seen));
}

/** What `relay.mjs` is bundled from. It is plain if nothing in it needs a guard. */
export function writeRelay(loaded: Loaded, env: string): (Sources & { isPlain: boolean }) | undefined {
  const { manifest, inline } = loaded;
  if (!hasRelayTags(manifest, env)) return;
  const [{ drop, tags, settings }, locateImport] = withToolchain(loaded, { env }, (toolchain) =>
    compileRelay(manifest, toolchain),
  );
  const written = new Map(manifest.tags.map((tag) => [tag.id, tag]));
  const secrets = tags.flatMap(({ uses }) => usesOf(uses, "secret"));
  const parts: program.ProgramParts = {
    identity: `${identityOf(manifest) ?? ""}:${env}`,
    settings,
    secrets: [...new Set(settings.key ? [...secrets, settings.key] : secrets)],
    drop,
    tags: tags.map(({ tag, plan, template, uses }) => ({
      id: String(tag.id),
      template: template?.gallery ? GALLERY : template?.template,
      gallery: template?.gallery,
      request: uses.includes("request:method") ? usesOf(uses, "request") : undefined,
      cookies: usesOf(uses, "cookie"),
      events: eventNamesOf(written.get(tag.id) ?? tag),
      plan,
    })),
  };
  const libraries = {
    [ownModule("build/runtime")]: runtime,
    [ownModule("build/relay-program")]: program,
    [ownModule("build/gallery-runtime")]: galleryRuntime,
    [ownModule("build/relay-runtime")]: relayRuntime,
  };
  const emitter = new Emitter(libraries, inline);
  const made = `${emitter.expression(program.createProgram)}(${emitter.expression(parts)})`;
  const entry = emitter.module(`export const formatVersion = ${RELAY_FORMAT};\nexport default ${made};`);
  return { entry, locateImport, isPlain: !needsGuard(parts, inline) };
}

/** On the relay a template counts its steps, so that one that never ends can be stopped. */
function meteredTextsOf(loaded: Loaded): Map<string, string> {
  const texts = textsOf(loaded);
  for (const [path, { context, code, file }] of loaded.templates) {
    if (context !== "server") continue;
    texts.set(resolve(loaded.dir, path), `export default ${compileCode([code], file, { metered: true }).source};`);
  }
  return texts;
}

/** The release's `relay.mjs`, or no file for a manifest with no relay tag. */
export async function relayFiles(loaded: Loaded, env: string): Promise<[name: string, content: string][]> {
  const sources = writeRelay(loaded, env);
  if (!sources) return [];
  const { code } = await bundle({ ...sources, dir: loaded.dir, texts: meteredTextsOf(loaded), target: "node" });
  return [["relay.mjs", sources.isPlain ? PLAIN_MARK + code : code]];
}
