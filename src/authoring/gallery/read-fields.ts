import { isPlain } from "../../data-layer/values.js";
import type { LaxJson } from "./lax-json.js";
import type { Choice, EnablingCondition, Field, Validator } from "./types.js";

type Written = Record<string, unknown>;

const TEXTS = [
  "displayName",
  "checkboxText",
  "help",
  "valueHint",
  "valueUnit",
  "notSetText",
  "groupStyle",
  "newRowButtonText",
];
const FLAGS = ["canBeEmptyString", "textAsList", "macrosInSelect", "isUnique"];

/** A template in several languages has `{ text, translations }` in place of a text. */
export function textIn(value: unknown): string | undefined {
  const text = isPlain(value) ? value.text : value;
  return typeof text === "string" || typeof text === "number" ? String(text) : undefined;
}

/** The fields with only the keys that we act on, each of the type that `Field` promises. */
export function readFields({ value, refuseAt }: LaxJson): Field[] {
  function listAt<T>(holder: Written, key: string, read: (item: Written) => T): T[] | undefined {
    const list = holder[key];
    if (list == null) return;
    if (!Array.isArray(list) || !list.every(isPlain)) return refuseAt(list, `"${key}" must be a list of objects.`);
    return list.map(read);
  }
  const condition = ({ paramName, type, paramValue }: Written): EnablingCondition => ({
    paramName: textIn(paramName) ?? "",
    type: textIn(type) ?? "EQUALS",
    paramValue,
  });
  const validator = (written: Written): Validator => ({
    type: textIn(written.type) ?? "",
    args: Array.isArray(written.args) ? written.args : undefined,
    errorMessage: textIn(written.errorMessage),
    enablingConditions: listAt(written, "enablingConditions", condition),
  });
  const choice = (written: Written): Choice => ({
    value: written.value,
    displayValue: textIn(written.displayValue),
    help: textIn(written.help),
    subParams: listAt(written, "subParams", field),
  });
  const wrappedColumn = (written: Written): Field =>
    field(isPlain(written.param) ? { ...written.param, isUnique: written.isUnique } : written);

  function field(written: Written): Field {
    const { type, name, defaultValue, lineCount } = written;
    if (typeof type !== "string") return refuseAt(written, `this field has no "type". Add one, such as "TEXT".`);
    const isNameless = typeof name !== "string" && type !== "LABEL" && type !== "GROUP";
    if (isNameless) return refuseAt(written, `this field has no "name". Add the name that the code reads in "data".`);
    return {
      type: type.toUpperCase(),
      name: textIn(name) ?? "",
      ...Object.fromEntries(TEXTS.map((key) => [key, textIn(written[key])])),
      ...Object.fromEntries(FLAGS.map((key) => [key, written[key] === true || undefined])),
      defaultValue,
      lineCount: typeof lineCount === "number" ? lineCount : undefined,
      selectItems: listAt(written, "selectItems", choice),
      radioItems: listAt(written, "radioItems", choice),
      subParams: listAt(written, "subParams", field),
      columns: listAt(written, "simpleTableColumns", field) ?? listAt(written, "paramTableColumns", wrappedColumn),
      valueValidators: listAt(written, "valueValidators", validator),
      enablingConditions: listAt(written, "enablingConditions", condition),
    };
  }
  return listAt({ ___TEMPLATE_PARAMETERS___: value }, "___TEMPLATE_PARAMETERS___", field) ?? [];
}
