import { asConstant } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact, entryOf } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";
import { addressPart } from "./addresses.js";
import { lastElementPart } from "./built-ins.js";
import { defaultOf } from "./tables.js";

/** The variables that read an element: one that they name, or the last that was clicked, submitted or seen. */

function elementNamedIn(settings: Settings): Record<string, string> {
  settings.ignore("elementId", "elementSelector");
  return settings.raw("selectorType")?.startsWith("CSS")
    ? { selector: settings.essential("elementSelector") }
    : { id: settings.essential("elementId") };
}

export function domElement(settings: Settings): Converted {
  const params = compact({ ...elementNamedIn(settings), attribute: settings.text("attributeName") });
  return { as: { type: "module", module: helperPath("element"), params } };
}

export function elementVisibility(settings: Settings): Converted {
  const ratio = settings.text("onScreenRatio") ?? "50";
  const percent = settings.raw("outputMethod") === "PERCENT" ? undefined : ratio;
  return {
    as: { type: "module", module: helperPath("visibility"), params: compact({ ...elementNamedIn(settings), percent }) },
  };
}

/** The key under `gtm` that each plain type of auto-event variable reads. */
const KEYS: Record<string, string> = {
  ELEMENT: "element",
  CLASSES: "elementClasses",
  ID: "elementId",
  TARGET: "elementTarget",
  HISTORY_CHANGE_SOURCE: "historyChangeSource",
  HISTORY_NEW_STATE: "newHistoryState",
  HISTORY_OLD_STATE: "oldHistoryState",
  HISTORY_NEW_URL_FRAGMENT: "newUrlFragment",
  HISTORY_OLD_URL_FRAGMENT: "oldUrlFragment",
};

export function autoEvent(settings: Settings): Converted {
  // Exports that were not written by Google name these four as its form labels them.
  const type = asConstant(settings.raw("varType") ?? "").replace(/^ELEMENT_(URL|ID|TEXT|CLASSES)$/, "$1");
  const fallback = defaultOf(settings);
  const key = entryOf(KEYS, type);
  settings.ignore("attribute");
  if (key) return { as: { type: "data", path: `gtm.${key}`, default: fallback } };
  if (type === "TEXT") return lastElementPart({ fallback });
  if (type === "TAG_NAME") return lastElementPart({ part: "tagName", fallback });
  if (type === "ATTRIBUTE") return lastElementPart({ attribute: settings.essential("attribute"), fallback });
  if (type !== "URL") throw new Unsupported(`the auto-event type "${type}" has no counterpart`);
  const url = "{{data.gtm.elementUrl}}";
  if ((settings.raw("component") ?? "URL") !== "URL") return addressPart(settings, url, fallback ?? "");
  if (!fallback) return { as: { type: "data", path: "gtm.elementUrl", default: "" } };
  // The default also stands in for an element with no address.
  return { as: { type: "lookup", input: url, table: { "": fallback, undefined: fallback }, default: url } };
}
