import { type Fields, fieldsOf, listOf } from "../../../authoring/diff/plain.js";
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

function forTrigger(written: unknown): Suggestion[] {
  const trigger = fieldsOf(written);
  const { selector, element = "window", storage = "cookie" } = trigger;
  const name = String(trigger.name ?? "");
  const sample = sampleOf({ ...trigger, selector: undefined });
  const text = typeof sample === "object" ? JSON.stringify(sample) : String(sample);
  const on = (label: string, dispatch: string, target: unknown): Suggestion[] => [
    { label, action: { dispatch, on: String(target) } },
  ];
  if (sample === undefined) return [];

  switch (String(trigger.type).toLowerCase()) {
    case "event": {
      const event = name.replace(/\*+/, "test");
      return [{ label: `Push ${event}`, action: { push: { event, ...dataFor(trigger.where) } } }];
    }
    case "datalayer":
      return [{ label: `Set ${name} to ${text}`, action: { push: { [name]: sample } } }];
    case "persisted":
      return [{ label: `Store ${name} as ${text}`, action: { store: storage as "cookie", name, value: text } }];
    case "click":
      return on(`Click ${selector ?? "the page"}`, "click", selector ?? "body");
    case "submit":
      return on(`Submit ${selector ?? "a form"}`, "submit", selector ?? "form");
    case "element":
    case "visible":
      return on(`Show ${selector}`, "show", selector);
    case "domevent":
      return on(`Raise ${name}`, name, element === "window" || element === "document" ? element : `[id="${element}"]`);
    default:
      return listOf(trigger.triggers).flatMap(forTrigger);
  }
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
  const isCondition = ({ label }: Suggestion): boolean => /^(Set|Store) /.test(label);
  return [
    ...(path ? [{ label: `Go to ${path}`, action: { open: path } }] : []),
    ...(purposes.length ? [{ label: `Grant ${purposes.join(", ")}`, action: { consent } }] : []),
    ...steps.filter(isCondition),
    ...steps.filter((step) => !isCondition(step)),
  ];
}
