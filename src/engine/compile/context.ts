import { ManifestError, type Place } from "../../manifest/error.js";
import type { Link } from "../../manifest/match.js";
import { parseDuration } from "../../manifest/time.js";
import type { ConsentSource, Manifest, Tag, Trigger, Variable } from "../../manifest/types.js";
import type { Condition, Feature, Getter, Occurrence, TagPlan } from "../types.js";

/**
 * Compiling turns a manifest into a plan, and every part of the plan is made through `link`. The library's `link`
 * makes the part at once. The build's only notes the call, and writes the calls out as a container's source: so both
 * run the same code, and a container holds only the functions that its manifest led to. A linked part is therefore
 * opaque while compiling: pass it on, and never call it or look inside.
 */

/** A trigger type has `occurrence` or `condition`. With both, `reverse` picks the condition. */
export interface TriggerType {
  trigger: string;
  /** Declares the host parts and features that the type needs, whatever its keys. */
  needs?(context: Context): void;
  occurrence?(trigger: Trigger, context: Context): Occurrence;
  condition?(trigger: Trigger, context: Context): Condition;
}

/** The first word of a placeholder, such as `data` or `cookie`. */
export interface PlaceholderSource {
  placeholder: string;
  getter(path: string, context: Context): Getter;
}

export interface VariableType {
  variable: string;
  getter(variable: Variable, context: Context, name: string): Getter;
}

export interface TemplateType {
  template: string;
  /** The purposes that its tags need, unless they name their own. */
  consent?: string[];
  uses?: Use[];
  /** Adds the features that its tags need. */
  needs?(context: Context): void;
  /** Compiles the params that are more than plain values. An address in `url` needs no entry. */
  params?: Record<string, (value: unknown, context: Context) => unknown>;
  /** The params that a tag must give. */
  required?: string[];
  run: NonNullable<TagPlan["template"]>;
}

export interface ConsentSourceType {
  consentSource: string;
  feature?(source: ConsentSource, context: Context, purposes: string[]): Feature;
}

export type Plugin = TriggerType | PlaceholderSource | VariableType | TemplateType | ConsentSourceType;

/**
 * What a tag depends on. A container gets the host parts that its tags use (`cookies`, `navigation`, `scripts`,
 * `idle`), and a server learns from the rest what it can decide. `visitor` marks a value that the author did not write.
 */
export type Use =
  | "cookies"
  | "navigation"
  | "scripts"
  | "idle"
  | "privacyControl"
  | "referrer"
  | "storage"
  | "dom"
  | "code"
  | "page"
  | "event"
  | "visitor"
  | "relay"
  | `${"forward" | "state" | "cookie" | "eventData" | "secret" | "var"}:${string}`;

/** What differs between running a manifest as it is and building it. */
export interface Toolchain {
  link: Link;
  plugins: Plugin[];
  /** The name of the environment. Default: `production`. */
  env?: string;
  /** Compiles for a server that renders a page. */
  onServer?: boolean;
  /** Keeps each tag as it was written in its plan. */
  keepSource?: boolean;
  /** The default export of a module. Only a build has it. */
  importModule?(path: string, context: Context): unknown;
  /** Compiles HTML that has placeholders. Only a build has it. */
  compileHtml?(html: string, context: Context): Getter<string> | string;
}

export interface Context extends Toolchain {
  manifest: Manifest;
  /** Where the tag that is being compiled runs. */
  runOn?: Tag["runOn"];
  /** Where in the manifest we are. */
  place: Place;
  uses: Set<Use>;
  /** By a name that keeps each from being added twice. */
  features: Map<string, Feature>;
  /** The variables compiled so far, with what each uses. */
  variables: Map<string, [Getter, Set<Use>]>;
  /** The variables being compiled, outermost first. */
  inside: string[];
}

export const createContext = (manifest: Manifest, toolchain: Toolchain): Context => ({
  ...toolchain,
  manifest,
  place: [],
  uses: new Set(),
  features: new Map(),
  variables: new Map(),
  inside: [],
});

export const at = (context: Context, ...keys: Place): Context => ({ ...context, place: [...context.place, ...keys] });

export function fail(context: Context, problem: string): never {
  throw new ManifestError(context.place, problem);
}

export function use(context: Context, ...uses: Use[]): void {
  for (const name of uses) context.uses.add(name);
}

type Kind = "trigger" | "placeholder" | "variable" | "template" | "consentSource";
type OfKind<K extends Kind> = Extract<Plugin, Record<K, string>>;

export const pluginsOf = <K extends Kind>(plugins: Plugin[], kind: K): OfKind<K>[] =>
  plugins.filter((plugin): plugin is OfKind<K> => kind in plugin);

/** The plug-in of that name, in any letter case. */
export function findPlugin<K extends Kind>(context: Context, kind: K, name: unknown): OfKind<K> {
  const all = pluginsOf(context.plugins, kind) as (OfKind<K> & Record<K, string>)[];
  const wanted = String(name).toLowerCase();
  return (
    all.find((plugin) => plugin[kind].toLowerCase() === wanted) ??
    fail(context, `unknown ${kind} "${name}". Write one of: ${all.map((plugin) => plugin[kind]).join(", ")}.`)
  );
}

/** Modules are told from built-in names by the slash or the file ending. */
export const isModulePath = (name: unknown): name is string =>
  typeof name === "string" && /\/|\.[cm]?[jt]sx?$/.test(name);

/** An author's own code: as it is if inline, and imported if given as a path. */
export function ownCode<T>(context: Context, code: unknown): T {
  use(context, "code");
  if (typeof code !== "string") return code as T;
  if (!context.importModule) {
    fail(context, `the path "${code}" needs the compiler. Run "tagwright build", or import the module and pass it.`);
  }
  return context.importModule(code, context) as T;
}

/** The text under a key that must be there. */
export function requiredText<T extends object>(context: Context, holder: T, key: keyof T & string): string {
  const value = holder[key];
  if (typeof value === "number" || (typeof value === "string" && value)) return String(value);
  return fail(context, `"${key}" is missing. Add it, as text.`);
}

export function duration(context: Context, value: unknown): number {
  return parseDuration(value) ?? fail(context, `"${value}" is not a duration. Write 500ms, 30s, 5m, 2h or 90d.`);
}

export function pattern(context: Context, source: string | RegExp, flags?: string): RegExp {
  try {
    return RegExp(source, flags);
  } catch (error) {
    const reason = (error as Error).message.split(": ").at(-1)?.toLowerCase();
    return fail(
      context,
      `"${source}" is not a regular expression (${reason}). Put \\ before a ( [ * + or ? that is text.`,
    );
  }
}
