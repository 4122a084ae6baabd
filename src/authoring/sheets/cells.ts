import type { z } from "zod";
import { startsWithBraces } from "../../manifest/placeholders.js";
import { InputError } from "../problems.js";
import { readJson } from "../read/json.js";
import { numberOrText } from "../read/source.js";
import { readYaml } from "../read/yaml.js";
import { inner, optionOf } from "../schema/kinds.js";

/** Whether a cell holds a list or keys, written as in YAML or JSON, and not a placeholder. */
export const isStructured = (text: string): boolean => /^(\[|\{(?!\{))/.test(text);

/** A spreadsheet program turns `true` into TRUE and 5 into a number. Where any value will do, so do we. */
export function plainValue(text: string): unknown {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  const number = numberOrText(text);
  return String(number) === text ? number : text;
}

/** Throws an `InputError` for a cell that does not parse. */
export const structuredValue = (text: string): unknown => readYaml(text, "").value;

function anyValue(text: string): unknown {
  try {
    return isStructured(text) ? readJson(text, "").value : plainValue(text);
  } catch (error) {
    if (error instanceof InputError) return text;
    throw error;
  }
}

export const itemsOf = (text: string, separator = /[,;\n]/): string[] =>
  text.split(separator).flatMap((item) => item.trim() || []);

/** A cell as the value that its key takes. Text that is to be a number or a boolean is left to the schema. */
export function cellValue(text: string, schema?: z.ZodType): unknown {
  if (!schema || inner(schema).type === "unknown") return anyValue(text);
  if (isStructured(text) && optionOf(schema, "array", "object", "record")) return structuredValue(text);
  const list = optionOf(schema, "array");
  if (!list || startsWithBraces(text)) return optionOf(schema, "number") ? numberIfExact(text) : text;
  const items = itemsOf(text).map((item) => cellValue(item, list.element));
  return items.length === 1 && inner(schema) !== list ? items[0] : items;
}

function numberIfExact(text: string): unknown {
  const value = plainValue(text);
  return typeof value === "number" ? value : text;
}
