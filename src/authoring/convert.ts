import { stringify } from "yaml";
import { isBranch } from "../data-layer/values.js";
import type { Place } from "../manifest/error.js";
import { understandManifest } from "./index.js";
import type { Problem } from "./problems.js";

export interface Converted {
  text: string;
  warnings: Problem[];
}

/** A manifest as it was understood, with its includes merged in, as the text of one file beside it. */
export async function convert(path: string, format: "json" | "yaml"): Promise<Converted> {
  const { loaded, problems: warnings } = await understandManifest(path);
  const warn = (place: Place, message: string): void => {
    warnings.push({ severity: "warning", ...loaded.locate(place), message, place });
  };
  const plain = (value: unknown, place: Place): unknown => {
    if (Array.isArray(value)) return value.map((item, index) => plain(item, [...place, index]));
    if (loaded.inline.has(value)) {
      warn(place, "a function cannot be written as data. Move it to a file of its own, and write that file's path.");
      return "(inline function)";
    }
    if (isBranch(value)) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, plain(item, [...place, key])]));
    }
    if (value instanceof RegExp) {
      if (/[ims]/.test(value.flags)) warn(place, `the flags of ${value} are left out. Mend the pattern by hand.`);
      // As text, a `value` must match as a whole.
      return place.at(-1) === "value" ? `.*(?:${value.source}).*` : value.source;
    }
    if (value instanceof Date) return value.toJSON();
    return typeof value === "bigint" || value === Infinity ? String(value) : value;
  };

  const { tags, ...settings } = loaded.written;
  const manifest = plain({ ...settings, policy: loaded.writtenPolicy, tags }, []);
  const text =
    format === "json"
      ? `${JSON.stringify(manifest, null, 2)}\n`
      : stringify(manifest, { compat: "yaml-1.1", lineWidth: 0, aliasDuplicateObjects: false });
  return { text, warnings };
}
