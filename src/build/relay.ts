import type { Loaded } from "../authoring/index.js";
import { ownModule } from "../authoring/own-files.js";
import {
  at,
  type Context,
  createContext,
  findPlugin,
  type Plugin,
  type TemplateType,
  templateOf,
  type Use,
} from "../engine/compile/context.js";
import { isIncluded } from "../engine/compile/manifest.js";
import { identityOf, usesOf } from "../engine/compile/sides.js";
import { purposesOf } from "../engine/compile/tag.js";
import { compileWhere } from "../engine/compile/triggers.js";
import { compilePlaceholder } from "../engine/compile/values.js";
import { variableNamed } from "../engine/compile/variables.js";
import type { Getter } from "../engine/types.js";
import { PLAIN_MARK, RELAY_FORMAT } from "../manifest/relay.js";
import type { Tag } from "../manifest/types.js";
import { PLUGINS } from "../plugins.js";
import { forwardTo } from "../templates/relay/forward.js";
import { resolveSettings } from "../templates/relay/settings.js";
import type { RelayTemplate } from "../templates/relay/template.js";
import { bundle } from "./bundle.js";
import { compileRecipe, withToolchain } from "./compile.js";
import { Emitter } from "./emit.js";
import { Import } from "./recipe.js";
import * as program from "./relay-program.js";
import { browserHalf, eventNamesOf, forwardedForTriggers, relayHalf, relayPlugins } from "./relay-split.js";
import * as runtime from "./runtime.js";

const isRelayTag = (tag: Tag, env: string): boolean => tag.runOn === "relay" && isIncluded(tag, env);

const withTags = (loaded: Loaded, env: string, change: (tag: Tag) => Tag): Loaded => ({
  ...loaded,
  manifest: { ...loaded.manifest, tags: loaded.manifest.tags.map((tag) => (isRelayTag(tag, env) ? change(tag) : tag)) },
});

/** The relay's half of the manifest, and for each tag all that it and the drop rules read. */
function compileHalf(loaded: Loaded, env: string, plain: Context) {
  const halved = withTags(loaded, env, (tag) => relayHalf(plain, tag));
  const recipe = compileRecipe(halved, { env, plugins: relayPlugins() }, ({ runOn }) => runOn === "relay");
  const context: Context = { ...recipe.context, uses: new Set(), runOn: "relay" };
  const drop = (loaded.manifest.relay?.drop ?? []).map((rule, index) =>
    compileWhere(at(context, "relay", "drop", index), "where" in rule ? rule.where : [rule]),
  );
  const tags = recipe.tags.map(({ tag, plan, uses }) => {
    const template = templateOf(plain, tag) as RelayTemplate | undefined;
    // The author's code may read any field of its event.
    const whole: Use[] = uses.has("code") ? ["eventData:"] : [];
    const reads = template?.reads(tag.params ?? {}, { ...context, uses: new Set() }) ?? [];
    return { tag, plan, template, uses: [...uses, ...context.uses, ...reads, ...whole, ...forwardedForTriggers(tag)] };
  });
  return { plain, recipe, drop, tags, settings: resolveSettings(plain) };
}

const compileRelay = (loaded: Loaded, env: string): ReturnType<typeof compileHalf> =>
  withToolchain(loaded, { env }, (toolchain) => compileHalf(loaded, env, createContext(loaded.manifest, toolchain)))[0];

/** A forwarded variable is read as its type gives it: the relay applies `capture`, `convert` and `default`. */
function pageValue(context: Context, name: string): Getter {
  if (!name.startsWith("var.")) return compilePlaceholder(context, name);
  const [variable, inner] = variableNamed(context, name.slice(4));
  return findPlugin(inner, "variable", variable.type).getter(variable, inner, name.slice(4));
}

/** The params of a tag's stand-in: each value to forward, under its path in the event that is sent. */
function forwardedParams(uses: Use[]): Record<string, unknown> {
  const under = (root: string, kind: string, placeholder: string): [string, string][] =>
    usesOf(uses, kind)
      .filter((path, _, all) => !all.some((other) => other !== path && (!other || path.startsWith(`${other}.`))))
      .map((path) => (path ? [`${root}.${path}`, `{{${placeholder}.${path}}}`] : [root, `{{${placeholder}}}`]));
  const cookies = usesOf(uses, "cookie").map((name) => [name, `{{cookie.${name}}}`]);
  const values = usesOf(uses, "forward");
  return {
    ...Object.fromEntries([...under("data", "eventData", "event.data"), ...under("state", "state", "data")]),
    ...(uses.includes("referrer") && { "page.referrer": "{{page.referrer}}" }),
    ...(cookies.length && { cookies: Object.fromEntries(cookies) }),
    ...(values.length && { values }),
  };
}

/**
 * The manifest that a container is compiled from, and the plug-ins for it. Each relay tag has a stand-in there, which
 * waits for the same occurrence and consent and forwards the values that the tag reads.
 */
export function withForwarders(loaded: Loaded, env: string): [Loaded, Plugin[]] {
  if (!loaded.manifest.relay?.url || !loaded.manifest.tags.some((tag) => isRelayTag(tag, env)))
    return [loaded, PLUGINS];
  const { plain, tags, settings } = compileRelay(loaded, env);
  const purposes = tags.flatMap(({ tag, template }) => [...purposesOf(plain, tag), ...(template?.passesOn ?? [])]);
  const forward: TemplateType = {
    template: "relay",
    run: plain.link(forwardTo, settings.url as string, [
      ...new Set([...purposes, ...(settings.cookie?.consent ?? [])]),
    ]),
    params: {
      values: (names, context) =>
        Object.fromEntries((names as string[]).map((name) => [name, pageValue(context, name)])),
    },
  };
  const usesById = new Map(tags.map(({ tag, uses }) => [tag.id, uses]));
  const standIn = (tag: Tag): Tag => ({
    ...browserHalf(plain, tag),
    consent: purposesOf(plain, tag),
    template: forward.template,
    params: forwardedParams(usesById.get(tag.id) ?? []),
  });
  return [withTags(loaded, env, standIn), [...PLUGINS, forward]];
}

/** Whether a recipe leads to an author's code, or to a pattern that repeats anything and so may backtrack. */
function needsGuard(value: unknown, inline: Loaded["inline"], seen = new Set<unknown>()): boolean {
  if (value instanceof RegExp) return /[*+?{|]/.test(value.source.replace(/\\./gs, ""));
  if (value instanceof Import || inline.has(value)) return true;
  if (typeof value !== "object" || !value || seen.has(value)) return false;
  seen.add(value);
  return Object.values(value).some((child) => needsGuard(child, inline, seen));
}

/** The release's `relay.mjs`, or no file for a manifest with no relay tag. */
export async function relayFiles(loaded: Loaded, env: string): Promise<[name: string, content: string][]> {
  const { manifest, dir, inline } = loaded;
  if (!manifest.tags.some((tag) => isRelayTag(tag, env))) return [];
  const { recipe, drop, tags, settings } = compileRelay(loaded, env);
  const written = new Map(manifest.tags.map((tag) => [tag.id, tag]));
  const secrets = tags.flatMap(({ uses }) => usesOf(uses, "secret"));
  const parts: program.ProgramParts = {
    identity: `${identityOf(manifest) ?? ""}:${env}`,
    settings,
    secrets: [...new Set(settings.key ? [...secrets, settings.key] : secrets)],
    drop,
    tags: tags.map(({ tag, plan, template, uses }) => ({
      id: String(tag.id),
      template: template?.template,
      cookies: usesOf(uses, "cookie"),
      events: eventNamesOf(written.get(tag.id) as Tag),
      plan,
    })),
  };
  const libraries = { [ownModule("build/runtime")]: runtime, [ownModule("build/relay-program")]: program };
  const emitter = new Emitter(libraries, inline);
  const made = `${emitter.expression(program.createProgram)}(${emitter.expression(parts)})`;
  const entry = emitter.module(`export const formatVersion = ${RELAY_FORMAT};\nexport default ${made};`);
  const { code } = await bundle({ entry, dir, target: "node", locateImport: recipe.locateImport });
  return [["relay.mjs", needsGuard(parts, inline) ? code : PLAIN_MARK + code]];
}
