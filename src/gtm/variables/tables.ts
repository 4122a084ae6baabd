import { hasBraces } from "../../manifest/placeholders.js";
import type { Variable } from "../../manifest/types.js";
import { helperPath } from "../modules.js";
import { matches } from "../patterns.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";

export function defaultOf(settings: Settings): string | undefined {
  settings.ignore("defaultValue");
  return settings.flag("setDefaultValue") ? (settings.text("defaultValue") ?? "") : undefined;
}

/** Google's tables read a missing input as the word "undefined", which matters if a row can match it. */
function inputOf(settings: Settings, matchesMissing: boolean): string {
  const raw = settings.raw("input") ?? "";
  const { variables } = settings;
  const input = settings.convert(raw, (each) =>
    matchesMissing && !each.isPresent ? variables.asText(each) : each.placeholder,
  );
  // Text with no braces would be taken for a placeholder's name.
  return hasBraces(input) ? input : variables.add("Fixed input", { type: "constant", value: input });
}

function inModule(settings: Settings, options: object): Variable {
  const rows = settings
    .rows("map", "key", "value")
    .map(([key, value]) => ({ match: settings.convert(key), value: settings.convert(value) }));
  const params = { input: inputOf(settings, false), rows, ...options };
  return { type: "module", module: helperPath("table"), params, default: defaultOf(settings) };
}

/** The rows with their keys as text, or nothing if a key is known only later. */
function knownRows(settings: Settings): [string, string][] | undefined {
  const rows = settings.rows("map", "key", "value");
  const known = rows.flatMap(([written, value]): [string, string][] => {
    const key = settings.variables.constantText(written);
    return key === undefined || key === "__proto__" ? [] : [[key, value]];
  });
  return known.length === rows.length ? known : undefined;
}

export function lookupTable(settings: Settings): Converted {
  const rows = knownRows(settings);
  if (!rows) return { as: inModule(settings, {}) };
  const table = Object.fromEntries(rows.map(([key, value]) => [key, settings.convert(value)]));
  const input = inputOf(
    settings,
    rows.some(([key]) => /undefined|null/.test(key)),
  );
  return { as: { type: "lookup", input, table, default: defaultOf(settings) } };
}

/** Whether a pattern has a `|` outside all brackets, so that `^` and `$` around it bind only its ends. */
function hasLooseChoice(source: string): boolean {
  let depth = 0;
  for (const char of source.replace(/\\.|\[(?:\\.|[^\]\\])*\]/g, "")) {
    depth += Number(char === "(") - Number(char === ")");
    if (char === "|" && !depth) return true;
  }
  return false;
}

export function regexTable(settings: Settings): Converted {
  const fullMatch = settings.flag("fullMatch", true);
  const ignoreCase = settings.flag("ignoreCase", true);
  const replace = settings.flag("replaceAfterMatch", true);
  const rows = knownRows(settings);
  // Google replaces the part that matched and keeps the rest, where our own table gives the row's value alone.
  const isPlainRow = ([key, value]: [string, string]): boolean =>
    replace ? fullMatch && !hasLooseChoice(key) && !/\$([&$`'0<]|\d\d)/.test(value) : !/\$\d/.test(value);
  if (!rows?.every(isPlainRow)) return { as: inModule(settings, { regex: true, fullMatch, ignoreCase, replace }) };

  const table = rows.map(([key, value]) => ({ match: fullMatch ? `^${key}$` : key, value: settings.convert(value) }));
  const matchesMissing = table.filter(
    ({ match }) => /undefined|null/.test(match) || matches(match, "undefined", ignoreCase),
  );
  const input = inputOf(settings, matchesMissing.length > 0);
  return { as: { type: "regex", input, table, ignoreCase: ignoreCase || undefined, default: defaultOf(settings) } };
}
