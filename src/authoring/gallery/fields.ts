import { placeholdersIn } from "../../manifest/placeholders.js";
import type { EnablingCondition, Field } from "./types.js";

/** The values of a form's fields by name: a tag's `params`, or one row of a table. */
export type Values = Record<string, unknown>;

/** A field at its place in the form. */
export interface PlacedField {
  field: Field;
  /** One list for the field and each group or radio button around it. Each list needs one condition that holds. */
  conditions: EnablingCondition[][];
}

export const holdsPlaceholder = (value: unknown): boolean =>
  typeof value === "string" && placeholdersIn(value).length > 0;

export const isEmpty = (value: unknown): boolean =>
  value === undefined || value === null || value === "" || (Array.isArray(value) && !value.length);

export const valueIn = (values: Values, name: string): unknown =>
  Object.hasOwn(values, name) ? values[name] : undefined;

/** The fields that hold a value, with groups and radio buttons flattened. A name may occur more than once. */
export function valueFields(fields: Field[], around: EnablingCondition[][] = []): PlacedField[] {
  return fields.flatMap((field) => {
    const conditions = field.enablingConditions?.length ? [...around, field.enablingConditions] : around;
    const ofButtons = (field.radioItems ?? []).flatMap(({ value, subParams = [] }) =>
      valueFields(subParams, [...conditions, [{ paramName: field.name, type: "EQUALS", paramValue: value }]]),
    );
    const own = field.type === "GROUP" || field.type === "LABEL" ? [] : [{ field, conditions }];
    return [...own, ...valueFields(field.subParams ?? [], conditions), ...ofButtons];
  });
}

/** As in a form, a placeholder is a value of its own, which equals no choice. An unticked checkbox may be left out. */
function holds({ type, paramValue }: EnablingCondition, value: unknown, field?: Field): boolean {
  const given = value ?? (field?.type === "CHECKBOX" ? false : "");
  const isMet = type.endsWith("PRESENT") ? !isEmpty(given) : String(given) === String(paramValue ?? "");
  return isMet !== type.startsWith("NOT_");
}

/**
 * Makes the test of whether a field, group or validator is enabled: one of its conditions must hold. A field that is
 * itself disabled has no value. `outer` judges the names that are none of these fields, as a table's column may use.
 */
export function enabling(
  fields: Field[],
  values: Values,
  outer?: (conditions: EnablingCondition[]) => boolean,
): (conditions?: EnablingCondition[]) => boolean {
  const placed = valueFields(fields);
  const known = new Map<string, boolean>();

  function isOn(name: string): boolean {
    if (!known.has(name)) {
      // Fields that wait for each other count as enabled.
      known.set(name, true);
      known.set(
        name,
        placed.some(({ field, conditions }) => field.name === name && conditions.every(isEnabled)),
      );
    }
    return !!known.get(name);
  }
  function isMet(condition: EnablingCondition): boolean {
    const { paramName } = condition;
    const field = placed.find((each) => each.field.name === paramName)?.field;
    if (!field && outer) return outer([condition]);
    return isOn(paramName) ? holds(condition, valueIn(values, paramName), field) : holds(condition, undefined);
  }
  const isEnabled = (conditions: EnablingCondition[] = []): boolean => !conditions.length || conditions.some(isMet);
  return isEnabled;
}

/** The fields that give `data` a value, for these values. */
export function enabledFields(fields: Field[], values: Values): Field[] {
  const isEnabled = enabling(fields, values);
  return valueFields(fields).flatMap(({ field, conditions }) => (conditions.every(isEnabled) ? field : []));
}
