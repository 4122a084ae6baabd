import { isBranch } from "../../data-layer/values.js";
import type { Report } from "../../definitions/types.js";
import type { Place } from "../../manifest/error.js";
import { OPERATORS } from "../../manifest/match.js";
import { type Placeholder, placeholdersIn } from "../../manifest/placeholders.js";
import type { Manifest } from "../../manifest/types.js";
import { eachTrigger } from "../modules.js";

/** A placeholder, and the value that holds it. */
export interface Reference extends Placeholder {
  place: Place;
}

const HALF_CLOSED =
  /(?<!\\)\{\{ ?(?:data|event|page|query|cookie|storage|element|env|var|secret)\.[\w.-]+(?![\w.-]|[^{}]{0,80}\}\})/;

/** Finds every placeholder that is filled, and warns of text that only looks like one. */
export function referencesIn(manifest: Manifest, report: Report): Reference[] {
  const references: Reference[] = [];
  const scan = (value: unknown, place: Place): void => {
    if (Array.isArray(value)) value.forEach((item, index) => void scan(item, [...place, index]));
    else if (isBranch(value)) for (const [key, item] of Object.entries(value)) scan(item, [...place, key]);
    else if (typeof value === "string" && value.includes("{{")) {
      for (const placeholder of placeholdersIn(value)) references.push({ ...placeholder, place });
      const [open] = HALF_CLOSED.exec(value) ?? [];
      if (open) report("warning", place, `"${open}" is never closed, so it stays text. Write ${open}}}.`, open);
    }
  };
  /** Where only a placeholder can stand, its braces may be left out. */
  const scanBare = (text: string | undefined, place: Place): void =>
    scan(text && !text.includes("{{") ? `{{${text}}}` : text, place);

  manifest.tags.forEach((tag, index) => {
    for (const key of ["urls", "params", "dedupe"] as const) scan(tag[key], ["tags", index, key]);
    eachTrigger(tag, ["tags", index], (trigger, place) => {
      for (const key of OPERATORS) if (key !== "selector") scan(trigger[key], [...place, key]);
      trigger.where?.forEach(({ variable, ...match }, position) => {
        scanBare(variable, [...place, "where", position, "variable"]);
        scan(match, [...place, "where", position]);
      });
      if (trigger.type === "variable") return scanBare(trigger.name, [...place, "name"]);
      for (const key of ["name", "selector"] as const) {
        if (!placeholdersIn(trigger[key] ?? "").length) continue;
        const mend = `Write the text itself, or test the placeholder in a "where" or a "variable" trigger.`;
        report("warning", [...place, key], `a placeholder is not filled in this trigger's "${key}". ${mend}`);
      }
    });
  });
  for (const [name, variable] of Object.entries(manifest.variables ?? {})) {
    if (typeof variable !== "object") scan(variable, ["variables", name]);
    else {
      const { input, value, table, params, default: fallback } = variable;
      scanBare(input, ["variables", name, "input"]);
      scan({ value, table, params, default: fallback }, ["variables", name]);
    }
  }
  scan(manifest.relay, ["relay"]);
  return references;
}

/** The references inside each tag or each variable, by its index or name. */
export function referencesBy(references: Reference[], key: "tags" | "variables"): Map<unknown, Reference[]> {
  const groups = new Map<unknown, Reference[]>();
  for (const reference of references) {
    const [top, name] = reference.place;
    if (top === key && !groups.get(name)?.push(reference)) groups.set(name, [reference]);
  }
  return groups;
}
