import type { DataEvent } from "../../data-layer/types.js";
import type { Filling, Form } from "../../definitions/watching.js";
import type { TriggerProbe } from "../probes.js";
import { type Plain, toPlain, WHOLE } from "./plain.js";

/** Reads the forms in which a trigger's definition says how to write down an occurrence. */

export const formOf = ({ forms = [] }: TriggerProbe, { data, element }: DataEvent): Form | undefined =>
  forms.find(
    (form) =>
      (element || !form.element) &&
      Object.entries(form.when ?? {}).every(([field, value]) => (data?.[field] ?? null) === value),
  );

export function fill(part: Filling, { data }: DataEvent, selector?: string): Plain {
  if (typeof part !== "object") return part;
  if ("selector" in part) return selector;
  const { field, divideBy, unit } = part;
  const taken = field ? data?.[field] : data;
  const value = divideBy ? Number(taken) / divideBy : taken;
  return unit === undefined ? toPlain(value, WHOLE) : String(value) + unit;
}
