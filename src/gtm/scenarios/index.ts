import type { Files } from "../../authoring/files.js";
import { addressesHolding, type Needs } from "../../authoring/samples/addresses.js";
import { type Inputs, type Way, wayFinder } from "../../authoring/samples/index.js";
import { definitionNamed, VARIABLES } from "../../definitions/index.js";
import { isModulePath } from "../../engine/compile/context.js";
import { resolveNames } from "../../engine/compile/names.js";
import { inLongForm } from "../../manifest/long-form.js";
import { hasBraces, variablesIn } from "../../manifest/placeholders.js";
import type { Manifest, Tag, Trigger } from "../../manifest/types.js";
import type { WrittenManifest } from "../../manifest/written.js";
import { PLUGINS } from "../../plugins.js";
import { helperPath } from "../modules.js";
import { compact, Names } from "../names.js";
import { documentOf, textOf } from "../yaml.js";
import { type Happening, happeningsOf, type Wishes } from "./happenings.js";

/** Writes a scenario for each tag whose way to fire can be worked out. None is played here, as that would run the export's code. */

export const SCENARIO_FILE = "manifest.scenarios.yaml";

const SITE = "https://www.example.com";
/** Opening a page raises these. */
const ON_LOAD = /^gtm\.(init_consent|init|js|dom|load)$/;
/** The input under which a step of a way carries its happening. */
const HAPPENING = "event.happening";

type Step = Record<string, unknown>;

/** A value with all the variables that it reads, itself or through others. */
function withVariables(value: unknown, { variables = {} }: Manifest): unknown[] {
  const names = new Set(variablesIn(value));
  for (const name of names) for (const inner of variablesIn(variables[name])) names.add(inner);
  return [value, ...[...names].map((name) => variables[name])];
}

/**
 * What is judged as the page loads must hold like any filter. There is no way if that reads the later event, or if
 * the trigger's settings are filled in the page.
 */
function withEveryFilter({ enabledWhere = [], where = [], triggers, ...keys }: Trigger, manifest: Manifest): Trigger {
  const isFilled = keys.type !== "event" && Object.values(keys).some((value) => hasBraces(`${value}`));
  const readsEvent = /(data\.|"path":")(gtm\.|event")|\{\{event\./.test(
    JSON.stringify(withVariables(enabledWhere, manifest)),
  );
  const never = isFilled || readsEvent ? [{ variable: "", any: [] }] : [];
  const inner = triggers?.map((trigger) => withEveryFilter(trigger, manifest));
  return { ...keys, where: [...enabledWhere, ...where, ...never], triggers: inner };
}

function completions(trigger: Trigger, wishes: Wishes): Inputs[] {
  const { needs, textVariables } = wishes;
  const ofHappening = (happening: Happening): [string, unknown][] => [
    // What the event does not have is missing, whatever a filter wants.
    ...[...needs.keys()]
      .filter((name) => /^(event\.data|data\.gtm)\./.test(name))
      .map((name): [string, unknown] => [name, undefined]),
    ...Object.entries(happening.keys).map(([key, value]): [string, unknown] => [`data.gtm.${key}`, value]),
    ...textVariables.map((name): [string, unknown] => [`var.${name}`, happening.text ?? ""]),
    [HAPPENING, happening],
  ];
  const referrers = needs.has("page.referrer")
    ? ["", ...addressesHolding(needs.get("page.referrer") ?? [], SITE).slice(0, 4)]
    : [""];
  return (happeningsOf(trigger, wishes)?.map(ofHappening) ?? [[]]).flatMap((entries) =>
    referrers.map((referrer) => new Map([...entries, ["page.referrer", referrer]])),
  );
}

/** The inputs whose names start so, by the rest of their names. */
function under(inputs: Inputs, start: string): Step | undefined {
  const entries = [...inputs].filter(([name, value]) => name.startsWith(start) && value !== undefined);
  return entries.length
    ? Object.fromEntries(entries.map(([name, value]) => [name.slice(start.length), value]))
    : undefined;
}

/** Whether steps can give these values: all are plain, and none lies inside another. */
function canBeGiven(data: Step): boolean {
  const paths = Object.keys(data);
  const isPlain = (path: string): boolean =>
    typeof data[path] !== "object" && /^(?!event$|gtm\.(start|uniqueEventId|triggers)|eventModel)/.test(path);
  return paths.every((path) => isPlain(path) && !paths.some((other) => other.startsWith(`${path}.`)));
}

function stepsOf({ url, steps }: Way, outside: string[], textVariables: string[]): Step[] | undefined {
  const all: Inputs = new Map(steps.flatMap(({ inputs }) => [...inputs]));
  const later: Step[] = [];
  const [queued, pages]: [Step, string[]] = [{}, []];
  let isTextReal = false;
  for (const { inputs } of steps) {
    const [event, happening] = [`${inputs.get("event.name")}`, inputs.get(HAPPENING) as Happening | undefined];
    const given = Object.entries({ ...under(inputs, "data."), ...under(inputs, "event.data.") });
    const data = Object.fromEntries(given.filter(([path]) => !happening || !path.startsWith("gtm.")));
    if (!canBeGiven(data)) return;
    if (happening || ON_LOAD.test(event)) Object.assign(queued, data);
    else later.push({ push: { event, ...data } });
    if (happening) later.push(compact(happening.step));
    if (happening?.html) pages.push(happening.html);
    isTextReal ||= happening?.text !== undefined;
  }
  // A variable that runs code or reads the page gets the value that the way took it to have.
  const variables = outside
    .filter((name) => !isTextReal || !textVariables.includes(name))
    .map((name) => [name, all.get(`var.${name}`) ?? null]);
  if (variables.some(([, value]) => value && typeof value === "object")) return;
  const open = compact({
    open: url.startsWith(`${SITE}/`) ? url.slice(SITE.length) : url,
    referrer: all.get("page.referrer") || undefined,
    title: all.get("page.title")?.toString(),
    cookies: under(all, "cookie."),
    html: pages.join("") || undefined,
    variables: variables.length ? Object.fromEntries(variables) : undefined,
    queued: Object.keys(queued).length ? [queued] : undefined,
  });
  return [open, ...later];
}

/** The variables that a value reads, itself or through others, and that a scenario can give. */
function outsideVariablesIn(value: unknown, { variables = {} }: Manifest): string[] {
  const isOutside = (name: string): boolean =>
    !!definitionNamed(VARIABLES, inLongForm(variables[name]).type)?.isOutside;
  const names = new Set(variablesIn(value));
  for (const name of names) if (!isOutside(name)) for (const inner of variablesIn(variables[name])) names.add(inner);
  return [...names].filter(isOutside);
}

const runsCode = ({ template, params }: Tag): boolean =>
  isModulePath(`${template}`) || (template === "html" && /<script|\son\w+\s*=/i.test(`${params?.html}`));

/** Whether it may fail without values that only the real site has, such as an id or an address. */
function needsSite({ template, params = {} }: Tag, manifest: Manifest): boolean {
  const inHtml = `${params.html}`.match(/(src|href|action)\s*=\s*\S*\{\{[^}]*\}\}/gi);
  const needed = template === "html" ? inHtml : Object.values(params).filter((value) => typeof value === "string");
  const [, ...variables] = withVariables(needed, manifest).map(inLongForm);
  return (
    /"\s*"|\{\{(?!var\.)/.test(JSON.stringify([needed, variables])) ||
    variables.some((each) => Object(each).type !== "constant" || !Object(each).value)
  );
}

/** Whether the way fires the tag exactly once. With several triggers, or one that repeats, only the play would tell. */
const firesOnce = ({ triggers: [trigger, second] }: Tag): boolean =>
  !second && !trigger?.triggers && !`${trigger?.name}`.endsWith("*") && !/Scroll|Timer|Video/.test(`${trigger?.type}`);

/** The file of scenarios, if there is a tag to write one for. */
export function scenarioFiles(written: WrittenManifest): [Files, count: number] {
  const { manifest } = resolveNames(written, PLUGINS);
  const tags = manifest.tags.filter(({ paused }) => !paused);
  const byId = new Map(tags.map((tag) => [tag.id, tag]));
  const textVariables = Object.entries(manifest.variables ?? {}).flatMap(([name, variable]) => {
    const {
      module,
      params = {},
      convert,
      default: fallback,
    } = typeof variable === "object" ? variable : { module: "" };
    return module === helperPath("element") && Object.keys(params).join() === "element" && !convert && !fallback
      ? name
      : [];
  });
  const complete = (trigger: Trigger, needs: Needs): Inputs[] =>
    completions(trigger, { site: SITE, needs, textVariables });
  const findWay = wayFinder(manifest, { site: SITE, complete });
  const neighboursOf = ({ setupTag, cleanupTag }: Tag): Tag[] =>
    [setupTag, cleanupTag].flatMap((each) => byId.get(each?.id ?? "") ?? []);
  const followers = new Set(tags.flatMap(neighboursOf));
  // A stub never tells that its HTML is done, and one scenario has one date.
  const mayBreakSequence = (tag: Tag): unknown =>
    tag.from ||
    tag.until ||
    `${tag.params?.html}`.includes("onHtmlSuccess") ||
    needsSite(tag, manifest) ||
    (tag.setupTag?.stopOnFailure && !byId.has(tag.setupTag.id));
  const names = new Names();

  const scenarios = tags.flatMap((tag) => {
    const sequence = new Set([tag]);
    for (const each of sequence) for (const neighbour of neighboursOf(each)) sequence.add(neighbour);
    if (!tag.triggers.length || ((tag.setupTag || tag.cleanupTag) && [...sequence].some(mayBreakSequence))) return [];
    const triggers = tag.triggers.map((trigger) => withEveryFilter(trigger, manifest));
    const way = findWay({ ...tag, triggers });
    const steps = way.unmet.length
      ? undefined
      : stepsOf(way, outsideVariablesIn([triggers, tag.except], manifest), textVariables);
    if (!steps) return [];
    const check = firesOnce(tag) && !followers.has(tag) ? { expect: [tag.id] } : { atLeastOnce: [tag.id] };
    const others = [...sequence].slice(1).map(({ id }) => id);
    const purposes = [...sequence].flatMap(({ consent = [] }) => consent.map((purpose) => [purpose, "granted"]));
    const last = {
      ...steps.pop(),
      ...check,
      ...(others.length > 0 && { atLeastOnce: [...(check.atLeastOnce ?? []), ...others] }),
    };
    return compact({
      name: names.take(`${tag.name ?? tag.id}`, " "),
      time: tag.from ?? (tag.until && new Date(+new Date(tag.until) - 86_400_000).toISOString()),
      consent: purposes.length ? Object.fromEntries(purposes) : undefined,
      steps: [...steps, last],
    });
  });
  if (!scenarios.length) return [[], 0];

  const stubs = tags.filter(runsCode).map(({ id }) => [id, "finishes"]);
  const ignore = tags.filter((tag) => needsSite(tag, manifest)).map(({ id }) => id);
  const file = compact({
    formatVersion: 1,
    site: SITE,
    scenarios,
    stubs: stubs.length ? Object.fromEntries(stubs) : undefined,
    ignore: ignore.length ? ignore : undefined,
  });
  const heading = [
    'One visit for each tag, which "tagwright test" plays. The values are made up to pass the triggers.',
    "The tags under stubs run code that needs your site or a vendor, so they fire without running it.",
    "Those under ignore take an id or an address from your site, so they may fail here.",
  ];
  return [[[SCENARIO_FILE, textOf(documentOf(file, heading, 7))]], scenarios.length];
}
