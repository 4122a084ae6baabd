import { type Fields, fieldsOf, listOf } from "../../../authoring/diff/plain.js";
import { triggerDefinition } from "../../../definitions/index.js";
import { nameOf, solePlaceholder, withBraces } from "../../../manifest/placeholders.js";
import type { Action } from "../../protocol.js";
import { isOn } from "../forms/schema.js";

/** Something that a visitor or the site might do, and that brings a tag nearer to firing. */
export interface Suggestion {
  label: string;
  action: Action;
}

/** A value that passes a test, where one can be told. */
function sampleOf(match: Fields): unknown {
  const { value, equals, contains, startsWith, endsWith, gte, lte, gt, lt } = match;
  if (isOn(match.reverse) || match.exists === false || match.matches || match.selector) return;
  if (gt !== undefined || lt !== undefined) return gt === undefined ? Number(lt) - 1 : Number(gt) + 1;
  const literal = typeof value === "string" ? value.replace(/\.[*+]/g, "1").replace(/^\(|\|.*/g, "") : value;
  return literal ?? equals ?? listOf(match.in)[0] ?? contains ?? startsWith ?? endsWith ?? gte ?? lte ?? 1;
}

/** The fields that an event needs to pass its filters. A dotted key of a push is a path. */
function dataFor(where: unknown): Fields {
  const data: Fields = {};
  for (const filter of listOf(where).map(fieldsOf)) {
    const placeholder = solePlaceholder(withBraces(String(filter.variable)));
    const keys = (placeholder && /^(?:event\.)?data\.(.+)/.exec(nameOf(placeholder))?.[1]?.split(".")) ?? [];
    const last = keys.pop();
    let holder = data;
    for (const key of keys) holder = holder[key] = { ...fieldsOf(holder[key]) };
    if (last) holder[last] = sampleOf(filter);
  }
  return data;
}

function forTrigger(written: unknown): (Suggestion & { isCondition?: boolean })[] {
  const trigger = fieldsOf(written);
  const definition = triggerDefinition(trigger.type);
  const value = sampleOf({ ...trigger, selector: undefined });
  if (value === undefined) return [];
  if (!definition?.trials) return listOf(trigger.triggers).flatMap(forTrigger);
  const text = typeof value === "object" ? JSON.stringify(value) : String(value);
  const trials = definition.trials(trigger, { value, text, data: dataFor(trigger.where) });
  return trials.map((trial) => ({ ...trial, isCondition: definition.kind === "condition" }));
}

/** What to try for a tag, in an order that makes it fire: its page, its consent, its conditions, its occurrences. */
export function suggestionsFor(tag: Fields, purposes: string[], hasEveryPage: boolean): Suggestion[] {
  const rule = listOf(tag.urls)
    .map(fieldsOf)
    .find(({ path, reverse }) => path && !isOn(reverse) && (hasEveryPage || !String(path).includes(":")));
  const path =
    rule &&
    (String(rule.path)
      .replace(/\{[^}]*\}|\/?\*\w*/g, "")
      .replace(/:(\w+)/g, "$1") ||
      "/");
  const consent = Object.fromEntries(purposes.map((purpose) => [purpose, true]));
  const steps = listOf(tag.triggers).flatMap(forTrigger);
  return [
    ...(path ? [{ label: `Go to ${path}`, action: { open: path } }] : []),
    ...(purposes.length ? [{ label: `Grant ${purposes.join(", ")}`, action: { consent } }] : []),
    ...steps.filter((step) => step.isCondition),
    ...steps.filter((step) => !step.isCondition),
  ];
}
