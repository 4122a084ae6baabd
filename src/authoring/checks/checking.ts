import type { Place } from "../../manifest/error.js";
import type { Manifest } from "../../manifest/types.js";
import type { Reading } from "../load.js";
import { isError } from "../problems.js";
import { type Reference, referencesBy, referencesIn } from "./references.js";

/** What every check is given. Its lists have holes where an item was wrong, which `forEach` and its like skip. */
export interface Checking extends Reading {
  manifest: Manifest;
  /** Every placeholder in the manifest. */
  references: Reference[];
  referencesByTag: Map<unknown, Reference[]>;
  /** Whether an error has been reported at this place or inside it. One mistake should give one message. */
  hasError(place: Place): boolean;
  /** Makes `hasError` true without a report. */
  markError(place: Place): void;
}

export function startChecking(reading: Reading): Checking {
  const faulty = new Set<string>();
  const markError = (place: Place): void => {
    for (let length = 1; length <= place.length; length++) faulty.add(place.slice(0, length).join("\n"));
  };
  for (const { place = [] } of reading.problems.filter(isError)) markError(place);
  const { manifest } = reading.loaded;
  const references = referencesIn(manifest, reading.report);
  return {
    ...reading,
    manifest,
    references,
    referencesByTag: referencesBy(references, "tags"),
    hasError: (place) => faulty.has(place.join("\n")),
    markError,
    report(severity, place, ...rest) {
      if (severity === "error") markError(place);
      reading.report(severity, place, ...rest);
    },
  };
}
