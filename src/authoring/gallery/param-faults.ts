import { isPlain } from "../../data-layer/values.js";
import type { Report } from "../../definitions/types.js";
import type { Place } from "../../manifest/error.js";
import { shorten } from "../../manifest/words.js";
import { closest, didYouMean, shown } from "../suggest.js";
import { enabling, holdsPlaceholder, isEmpty, type PlacedField, type Values, valueFields, valueIn } from "./fields.js";
import type { EnablingCondition, Field } from "./types.js";
import { faultOf } from "./validators.js";

type IsEnabled = (conditions?: EnablingCondition[]) => boolean;

/** A form, or one row of a table in it. */
interface Form {
  fields: Field[];
  values: Values;
  place: Place;
  report: Report;
  /** For a row: the form around its table. */
  outer?: IsEnabled;
}

const MOST_LISTED = 12;
const few = (names: string[]): string =>
  [...names.slice(0, MOST_LISTED), ...(names.length > MOST_LISTED ? ["…"] : [])].join(", ");

/** A template's own words, on one line and without their markup. */
const plainText = (html = ""): string =>
  shorten(
    html
      .replace(/<[^<>]*>/g, "")
      .replace(/\s+/g, " ")
      .trim(),
    200,
  );

/** A param that resembles no empty field is no misspelling: an earlier version of the template may have had it. */
function checkNames({ values, place, report, outer }: Form, names: string[]): void {
  const noun = outer ? "column" : "field";
  const free = names.filter((name) => !Object.hasOwn(values, name));
  for (const key of Object.keys(values).filter((each) => !names.includes(each))) {
    const meant = closest(key, free);
    const mend = meant
      ? `Did you mean "${meant}"?`
      : `Take it out${names.length ? `, or write one of: ${few(names)}` : ""}.`;
    const message = `the template has no ${noun} ${shown(key)}. ${mend}`;
    report(meant ? "error" : "warning", [...place, key], message, key, "no-effect");
  }
}

function kindFault({ type, name, columns, selectItems, radioItems }: Field, value: unknown): string | undefined {
  const cannotBe = `"${name}" cannot be ${shown(value)}.`;
  if (type === "CHECKBOX" && !/^(true|false)$/.test(typeof value === "object" ? "" : String(value))) {
    return `${cannotBe} Write true or false.`;
  }
  if (columns && !(Array.isArray(value) && value.every(isPlain))) {
    return `${cannotBe} Write a list of rows, such as [{ ${columns.map((column) => `${column.name}: …`).join(", ")} }].`;
  }
  const choices = (selectItems ?? radioItems ?? []).map((choice) => String(choice.value));
  if (!choices.length || (typeof value !== "object" && choices.includes(String(value)))) return;
  const labelled = (selectItems ?? radioItems)?.find(({ displayValue }) => displayValue === value);
  if (labelled) return `${cannotBe} That is the label of a choice. Write ${shown(labelled.value)}.`;
  return `${cannotBe} ${didYouMean(String(value), choices, `Write one of: ${few(choices)}.`)}`;
}

function checkRows({ place, report }: Form, { name, columns = [] }: Field, rows: Values[], outer: IsEnabled): void {
  rows.forEach(
    (values, index) => void checkForm({ fields: columns, values, place: [...place, name, index], report, outer }),
  );
  for (const column of columns.filter(({ isUnique }) => isUnique)) {
    const seen = new Set<string>();
    rows.forEach((row, index) => {
      const cell = valueIn(row, column.name);
      if (isEmpty(cell) || typeof cell === "object") return;
      if (seen.has(String(cell))) {
        const message = `${shown(cell)} is in an earlier row too, and each "${column.name}" must differ. Take one out.`;
        report("error", [...place, name, index, column.name], message);
      }
      seen.add(String(cell));
    });
  }
}

function checkValidators({ values, place, report }: Form, field: Field, isEnabled: IsEnabled): void {
  const { name, valueValidators = [], textAsList, defaultValue } = field;
  const value = valueIn(values, name);
  const judged = textAsList && typeof value === "string" ? value.split(/\r?\n/).filter(Boolean) : value;
  const isMissing = value === undefined;
  for (const validator of valueValidators.filter(({ enablingConditions }) => isEnabled(enablingConditions))) {
    const fault = faultOf(validator, holdsPlaceholder(value) ? value : judged);
    if (!fault) continue;
    const label = plainText(field.displayName);
    const found = isEmpty(value) || typeof value === "object" ? "" : `, and is ${shown(value)}`;
    // Google runs a tag that was saved before its template gained the field.
    const isDefaulted = isMissing && !isEmpty(defaultValue);
    const mend = isDefaulted
      ? `A default only starts the form off: write ${name}: ${JSON.stringify(defaultValue)}.`
      : plainText(validator.errorMessage) || (isMissing ? "Add it." : "");
    const message = `"${name}"${label && label !== name ? ` (${label})` : ""} ${fault}${found}. ${mend}`.trim();
    report(isDefaulted ? "warning" : "error", [...place, name], message);
    return;
  }
}

function conditionInWords({ paramName, type, paramValue }: EnablingCondition): string {
  if (type.endsWith("PRESENT")) return `"${paramName}" has ${type === "PRESENT" ? "a" : "no"} value`;
  return `"${paramName}" is ${type === "NOT_EQUALS" ? "not " : ""}${shown(paramValue)}`;
}

function checkField(form: Form, named: PlacedField[], isEnabled: IsEnabled): void {
  const { values, place, report } = form;
  const { field, conditions } = named.find((each) => each.conditions.every(isEnabled)) ?? (named[0] as PlacedField);
  const { name } = field;
  const value = valueIn(values, name);
  const unmet = conditions.find((each) => !isEnabled(each));
  if (unmet) {
    const when = unmet.slice(0, 3).map(conditionInWords).join(" or ");
    const message = `"${name}" has no effect: the template takes it only if ${when}. Take it out, or enable it.`;
    if (!isEmpty(value) && value !== false) report("warning", [...place, name], message, name, "no-effect");
    return;
  }
  const fault = !isEmpty(value) && !holdsPlaceholder(value) && kindFault(field, value);
  if (fault) {
    report("error", [...place, name], fault);
    return;
  }
  if (field.type === "TEXT" && (isPlain(value) || (Array.isArray(value) && !field.textAsList))) {
    report(
      "warning",
      [...place, name],
      `"${name}" is a text field, and is given ${shown(value)}. Write text or a placeholder.`,
    );
  }
  checkValidators(form, field, isEnabled);
  if (field.columns && Array.isArray(value) && value.every(isPlain)) checkRows(form, field, value, isEnabled);
}

function checkForm(form: Form): void {
  const placed = valueFields(form.fields);
  const names = [...new Set(placed.map(({ field }) => field.name))];
  const isEnabled = enabling(form.fields, form.values, form.outer);
  const free = names.filter((name) => !Object.hasOwn(form.values, name));
  const misspelled = Object.keys(form.values).map((key) => !names.includes(key) && closest(key, free));
  checkNames(form, names);
  for (const name of names.filter((each) => !misspelled.includes(each))) {
    checkField(
      form,
      placed.filter(({ field }) => field.name === name),
      isEnabled,
    );
  }
}

/** Holds a tag's or a variable's params against its template's form. `place` is that of the params. */
export const checkParams = (fields: Field[], values: Values, place: Place, report: Report): void =>
  checkForm({ fields, values, place, report });
