import type { Loaded } from "../authoring/index.js";
import { InputError } from "../authoring/problems.js";
import { isPlain } from "../data-layer/values.js";
import type { Place } from "../manifest/error.js";

/** A value of a manifest module that has no source text, such as a `Map`. */
export class Unbuildable extends InputError {
  readonly value: unknown;

  constructor(value: unknown) {
    super(`a ${Object(value).constructor.name} cannot be built into a release. Write it as plain data.`);
    this.value = value;
  }
}

function placeOf(wanted: unknown, value: unknown): Place | undefined {
  if (value === wanted) return [];
  const entries = Array.isArray(value) ? value.entries() : isPlain(value) ? Object.entries(value) : [];
  for (const [key, item] of entries) {
    const inside = placeOf(wanted, item);
    if (inside) return [key, ...inside];
  }
}

/** The error with the place of its value in the manifest, if it is about such a value. */
export function locateUnbuildable(error: unknown, { manifest, locate }: Loaded): unknown {
  if (!(error instanceof Unbuildable)) return error;
  const place = placeOf(error.value, manifest) ?? [];
  return new InputError([{ severity: "error", ...locate(place), message: error.message, place }]);
}
