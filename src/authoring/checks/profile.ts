import { warnOf } from "../../definitions/types.js";
import { hasBraces } from "../../manifest/placeholders.js";
import { written } from "../suggest.js";
import type { Checking } from "./checking.js";
import { placeholderMeant } from "./meant.js";

/** Finds fields and slots that are valid, but will not do what their author expects. */
export function checkProfile({ manifest, isWhole, report, hasError }: Checking): void {
  for (const [name, field] of Object.entries(manifest.profile?.fields ?? {})) {
    // For `first` and `last`, a fixed text is a way to note that something has happened.
    for (const key of ["sum", "recent", "top", "dedupe"] as const) {
      const text = field[key];
      if (typeof text !== "string" || hasBraces(text) || Number.isFinite(Number(text))) continue;
      warnOf("placeholder", report)(
        ["profile", "fields", name, key],
        `"${key}" has no placeholder, so it is the same text each time. Write ${written(placeholderMeant(text, manifest))}.`,
      );
    }
  }
  const asked = new Set(manifest.tags.map((tag) => tag.slot));
  // A tag that names an unknown slot may have meant any of them.
  const isUnsure = !isWhole || hasError(["tags"]) || [...asked].some((name) => name && !manifest.slots?.[name]);
  for (const [name, { selector = "" }] of Object.entries(manifest.slots ?? {})) {
    const place = ["slots", name];
    if (hasBraces(selector)) {
      const message = "a placeholder is not filled in a slot's selector. Write the selector itself.";
      warnOf("placeholder", report)([...place, "selector"], message);
    }
    if (asked.has(name) || isUnsure || hasError(place)) continue;
    warnOf("no-effect", report)(place, `no tag asks for the slot "${name}". Give one "slot: ${name}", or take it out.`);
  }
}
