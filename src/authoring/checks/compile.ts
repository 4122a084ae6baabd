import { isPlain } from "../../data-layer/values.js";
import type { Report } from "../../definitions/types.js";
import { at, type Context, createContext, type Plugin, type Use } from "../../engine/compile/context.js";
import { compileSettings, isIncluded } from "../../engine/compile/manifest.js";
import { compileTag } from "../../engine/compile/tag.js";
import { compileWhere } from "../../engine/compile/triggers.js";
import { compileVariable, partsOf } from "../../engine/compile/values.js";
import { ManifestError, type Place } from "../../manifest/error.js";
import type { Manifest, Tag } from "../../manifest/types.js";
import { PLUGINS } from "../../plugins.js";
import { resolveSettings } from "../../templates/relay/settings.js";
import { closest } from "../suggest.js";
import type { Checking } from "./checking.js";

/** What `link` gives while checking: a part that is never run. */
const PART = (): void => {};

/** The schema has told of missing params, and the compiler should go on to the others. */
const LENIENT_PLUGINS = PLUGINS.map((plugin): Plugin => ("required" in plugin ? { ...plugin, required: [] } : plugin));

/** Stand-ins for what is wrong, so that the compiler gets on to the next mistake. */
const STAND_INS: Record<string, unknown> = {
  urls: { url: "x" },
  triggers: { type: "error" },
  except: { type: "error" },
};
const STAND_IN_VARIABLE = "1";

/** The tag without the rule, trigger, param or key that holds a place. */
function without(tag: Tag, [key, item]: Place): Tag {
  const copy: Record<string, unknown> = { ...tag };
  const holder = copy[key as string];
  if (key === undefined || key === "template" || (key === "runOn" && tag.template))
    return { ...tag, template: undefined, handler: PART };
  if (Array.isArray(holder) && item !== undefined && key in STAND_INS)
    copy[key] = holder.with(Number(item), STAND_INS[key]);
  else if (isPlain(holder) && item !== undefined) {
    copy[key] = Object.fromEntries(Object.entries(holder).filter(([name]) => name !== item));
  } else copy[key] = key === "triggers" ? [] : undefined;
  return copy as unknown as Tag;
}

function withoutFaults(tag: Tag, place: Place, { hasError }: Checking): Tag {
  let sound: Tag = { ...tag, consent: tag.consent?.filter(Boolean), after: undefined };
  for (const key of ["urls", "triggers", "except", "params"] as const) {
    const holder = tag[key] ?? [];
    for (const item of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
      if (hasError([...place, key, item])) sound = without(sound, [key, item]);
    }
  }
  return hasError([...place, "dedupe"]) ? without(sound, ["dedupe"]) : sound;
}

/** Adds "did you mean" where the compiler has listed the choices. */
function withSuggestion(problem: string, { manifest, env = "" }: Context): string {
  const [found, word = "", choices] =
    /^unknown \w+ "(.*)"\. Write one of: (.*)\.$/.exec(problem) ??
    /^there is no \{\{\w+\.(.*)\}\}\. After .* write (.*)\.$/.exec(problem) ??
    /^\{\{env\.(.*)\}\} has no value/.exec(problem) ??
    [];
  const names = choices?.split(/, | or /) ?? Object.keys(manifest.environments?.[env] ?? {});
  if (problem.startsWith("unknown placeholder")) names.push("var", "env");
  const name =
    found &&
    closest(
      word,
      names.filter((each) => !each.includes(".")),
    );
  return name ? problem.replace(". ", `. Did you mean "${name}"? `) : problem;
}

/** Runs the compiler for its complaints alone, in one environment. */
export class Trial {
  readonly context: Context;
  readonly #checking: Checking;
  readonly #report: Report;
  readonly #variables: NonNullable<Manifest["variables"]>;

  /** `report` leaves `hasError` as it is, so that the next environment tries the same pieces. */
  constructor(checking: Checking, report: Report, tools: Pick<Context, "env" | "compileHtml" | "findings">) {
    this.#report = report;
    const { manifest, variableNames, hasError } = checking;
    this.#checking = checking;
    this.#variables = Object.fromEntries(
      variableNames.map((name) => [
        name,
        (!hasError(["variables", name]) ? manifest.variables?.[name] : undefined) ?? STAND_IN_VARIABLE,
      ]),
    );
    this.context = createContext(
      { ...manifest, variables: this.#variables },
      { ...tools, link: () => PART as never, plugins: LENIENT_PLUGINS, importModule: () => PART },
    );
  }

  /** Tells every mistake of a tag. A paused tag's mistakes stop no release. */
  tag(written: Tag, index: number): void {
    const place = ["tags", index];
    const isFaulty = this.#checking.hasError(place);
    const failed = new Set<string>();
    for (let tag = isFaulty ? withoutFaults(written, place, this.#checking) : written; ; ) {
      const here = { ...at(this.context, ...place), uses: new Set<Use>(), runOn: tag.runOn };
      const error = this.#attempt(() => compileTag(here, tag, false));
      if (!failed.size && (error || isFaulty)) this.#placeholders(index, tag.paused);
      if (!error || failed.has(error.message)) return;
      failed.add(error.message);
      const [top, name, ...inside] = error.place;
      // What the tag as a whole lacks is most often the key that was misspelled.
      if (!isFaulty || !this.#checking.hasError(error.place) || /secret/.test(error.problem))
        this.#tell(error, tag.paused);
      if (top === "variables") this.#variables[name as string] = STAND_IN_VARIABLE;
      else tag = without(tag, top === "tags" ? inside : []);
    }
  }

  /** The variables that no tag has led to. They need no value in every environment. */
  otherVariables(): void {
    for (const name of Object.keys(this.#variables)) {
      const error = this.#attempt(() => compileVariable(this.context, name));
      if (error && !error.problem.startsWith("{{env.")) this.#tell(error);
    }
  }

  settings(): void {
    const { context } = this;
    const { hasError } = this.#checking;
    const relay = hasError(["relay"]) ? undefined : context.manifest.relay;
    const steps: (() => unknown)[] = (relay?.drop ?? []).map(
      (rule, index) => () =>
        compileWhere({ ...at(context, "relay", "drop", index), runOn: "relay" }, "where" in rule ? rule.where : [rule]),
    );
    if (relay) steps.push(() => resolveSettings(context));
    if (!hasError(["consent"])) steps.push(() => compileSettings(context, []));
    for (const step of steps) {
      const error = this.#attempt(step);
      if (error) this.#tell(error);
    }
  }

  includes(tag: Tag): boolean {
    return isIncluded({ ...tag, paused: false }, this.context.env);
  }

  /** One text may hold several wrong placeholders. */
  #placeholders(index: number, isPaused?: boolean): void {
    for (const { source, path, place } of this.#checking.referencesByTag.get(index) ?? []) {
      if (source === "var") continue;
      const error = this.#attempt(() => partsOf(at(this.context, ...place), `{{${source}.${path}}}`));
      if (error) this.#tell(error, isPaused);
    }
  }

  #attempt(compile: () => void): ManifestError | undefined {
    try {
      compile();
    } catch (error) {
      if (error instanceof ManifestError) return error;
      throw error;
    }
  }

  #tell({ place, problem }: ManifestError, isPaused?: boolean): void {
    const [, word] = /^unknown placeholder "(.*?)"/.exec(problem) ?? [];
    const near = word ? `{{${word}` : undefined;
    this.#report(isPaused ? "warning" : "error", place, withSuggestion(problem, this.context), near);
  }
}
