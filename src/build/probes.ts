import { definitionNamed, OPTIONS, OWN_TRIGGER, TEMPLATES, triggerDefinition } from "../definitions/index.js";
import { purposesOf } from "../engine/compile/consent.js";
import { at, type Context, isModulePath, ownCode, type Stage, templateOf } from "../engine/compile/context.js";
import type { Compiled } from "../engine/compile/manifest.js";
import { firingLimit } from "../engine/compile/options.js";
import { isHole } from "../engine/compile/parts.js";
import { ownPurposes } from "../engine/compile/tag.js";
import { compileCondition, compileWhere, isCondition } from "../engine/compile/triggers.js";
import { compileUrls } from "../engine/compile/urls.js";
import { compilePlaceholder, partsOf } from "../engine/compile/values.js";
import { consentGate } from "../engine/consent.js";
import { toText } from "../engine/text.js";
import type { Option, TagPlan } from "../engine/types.js";
import type { Station, TagProbe, TriggerProbe } from "../inspector/probes.js";
import { OPERATORS } from "../manifest/match.js";
import { parseDate } from "../manifest/time.js";
import type { Match, Tag, Trigger } from "../manifest/types.js";
import { Call } from "./recipe.js";

/** Makes the inspector's probes, whose getters are linked into a debug container like the rest of its plan. */

/** Which option made each part of a plan's `options`, and at which stage. */
export type Makers = Map<Option, [option: string, stage: Stage]>;

function stationOf(part: Option, tag: Tag, makers: Makers): Station | undefined {
  if (part instanceof Call && part.make === consentGate) return { name: "consent" };
  const [name, stage] = makers.get(part) ?? [];
  if (!name || stage === "note") return;
  const definition = OPTIONS.find((option) => option.name === name);
  return { name, delays: stage === "wait", stopped: definition?.stopped?.({ ...tag }) };
}

export const keyOf = ({ place }: Context): string => place.join(".");

/** The operators with `env` values and constants written in. */
function resolved<T extends Match>(context: Context, match: T): T {
  const fill = (operand: unknown): unknown => {
    if (Array.isArray(operand)) return operand.map(fill);
    if (typeof operand !== "string") return operand;
    return partsOf(context, operand)
      .map((part) => (isHole(part) ? `{{${part.name}}}` : toText(part.known)))
      .join("");
  };
  return { ...match, ...Object.fromEntries(OPERATORS.map((name) => [name, fill(match[name])])) };
}

function probeTrigger(context: Context, trigger: Trigger): TriggerProbe {
  const { type: written, where = [], triggers = [], params: _, ...source } = trigger;
  const { name, kind, subject, eventName, watching } = triggerDefinition(written) ?? OWN_TRIGGER;
  return {
    ...watching?.({ ...trigger }),
    key: keyOf(context),
    eventName: String(eventName?.({ ...trigger }) ?? name),
    kind,
    subject: subject({ ...trigger }),
    source: resolved(context, source),
    condition: isCondition(context, trigger) ? compileCondition(context, trigger) : undefined,
    filters: where.map((filter) => ({
      source: resolved(context, filter),
      read: compilePlaceholder(context, filter.variable),
      passes: compileWhere(context, [filter]),
    })),
    children: triggers.map((child, index) => probeTrigger(at(context, "triggers", index), child)),
  };
}

function purposesFor(context: Context, tag: Tag): string[] {
  const isOwn = !tag.consent && tag.template && !templateOf(context, tag);
  return isOwn ? ownPurposes(context, tag, ownCode(context, tag.template)) : purposesOf(context, tag);
}

function probeTag(context: Context, tag: Tag, makers: Makers, plan?: TagPlan): TagProbe {
  const { id, name = String(id), template, handler, runOn = "browser", per } = tag;
  const action = template ?? handler;
  const probe: TagProbe = {
    id: String(id),
    name,
    action: typeof action === "string" ? action : "inline code",
    hasCode:
      typeof template !== "string" || isModulePath(template) || !!definitionNamed(TEMPLATES, template)?.holdsHtml,
    urls: [],
    triggers: [],
    except: [],
    after: [],
    limit: Infinity,
    stations: [],
  };
  if (!plan) return { ...probe, absent: tag.paused ? "paused" : runOn === "browser" ? "environment" : runOn };

  const probeAll = (key: "triggers" | "except"): TriggerProbe[] =>
    (tag[key] ?? []).map((trigger, index) => probeTrigger(at(context, key, index), trigger));
  return {
    ...probe,
    urls: (tag.urls ?? []).map((source) => ({
      source,
      matches: compileUrls(context, [{ ...source, reverse: false }]),
    })),
    triggers: probeAll("triggers"),
    except: probeAll("except"),
    purposes: purposesFor(context, tag),
    after: tag.after?.map(String) ?? [],
    limit: firingLimit(context, tag),
    per,
    from: parseDate(tag.from),
    until: parseDate(tag.until),
    dependsOnTime: OPTIONS.some((option) => option.dependsOnTime?.({ ...tag })),
    stations: (plan.options ?? []).map((part) => stationOf(part, tag, makers)),
  };
}

/** Every tag of the manifest in its order, those that the container leaves out too. */
export function probeTags({ tags, context }: Compiled, makers: Makers): TagProbe[] {
  const plans = new Map(tags.map(({ tag, plan }) => [tag, plan]));
  const scratch: Context = { ...context, uses: new Set(), features: new Map() };
  return context.manifest.tags.map((tag, index) => probeTag(at(scratch, "tags", index), tag, makers, plans.get(tag)));
}
