import type { Tag, Trigger } from "../../manifest/types.js";
import type { Export, GtmTrigger } from "../export.js";
import { type Reading, Unsupported } from "../findings.js";
import { HISTORY_EVENT, helperPath, LINK_EVENT } from "../modules.js";
import { compact, entryOf } from "../names.js";
import type { Settings } from "../settings.js";

/** One of the events that Google Tag Manager raises by itself. */
export interface Kind {
  /** Google's name for the event, and the name of our occurrence. */
  names: [google: string, ours: string];
  /** What its occurrences hold for variables to read. */
  gives?: Reading;
  /** Whether it comes as the page loads, before the visitor has done anything. */
  isEarly?: boolean;
  /** Whether each trigger has events of its own, which start afresh here on each page view. */
  isOwn?: boolean;
  occurrences(settings: Settings): Trigger[];
}

export const START = "tag-manager:start";
const LINKS = "a[href], area[href]";

const early = (google: string, ours: string, trigger: Trigger): Kind => ({
  names: [google, ours],
  isEarly: true,
  occurrences: () => [trigger],
});

function amount(settings: Settings, key: string): number | undefined {
  const known = settings.known(key);
  if (known !== undefined && !(Number(known) >= 0)) throw new Unsupported(`its "${key}" is not a number`);
  return known === undefined ? undefined : Number(known);
}

function scrolls(settings: Settings): Trigger[] {
  settings.ignore("triggerStartOption");
  const triggers = (["vertical", "horizontal"] as const).flatMap((direction): Trigger[] => {
    settings.ignore(...["Units", "sPercent", "sPixels"].map((ending) => `${direction}Threshold${ending}`));
    if (!settings.flag(`${direction}ThresholdOn`)) return [];
    const inPixels = settings.raw(`${direction}ThresholdUnits`) === "PIXELS";
    const amounts = settings.known(`${direction}Thresholds${inPixels ? "Pixels" : "Percent"}`)?.match(/[\d.]+/g) ?? [];
    const depth = amounts.map((each) => (inPixels ? `${each}px` : Number(each)));
    return depth.length ? [{ type: "scroll", depth, ...(direction === "horizontal" && { direction }) }] : [];
  });
  if (!triggers.length) throw new Unsupported("it names no depth");
  return triggers;
}

function sightings(settings: Settings): Trigger[] {
  settings.ignore("elementId", "elementSelector", "onScreenDuration", "useDomChangeListener");
  const id = settings.raw("selectorType")?.startsWith("CSS") ? undefined : settings.known("elementId");
  const byId = id && (/^[a-z_][\w-]*$/i.test(id) ? `#${id}` : `[id=${JSON.stringify(id)}]`);
  const selector = byId ?? settings.known("elementSelector");
  const frequency = settings.raw("firingFrequency") ?? "ONCE";
  if (!selector) throw new Unsupported("it names no element");
  if (frequency === "MANY_PER_ELEMENT") {
    settings.findings.differs("It fires once for each element, and not each time that one comes back into view.");
  }
  const percent = amount(settings, "onScreenRatio") ?? 50;
  const duration = settings.flag("useOnScreenDuration") ? amount(settings, "onScreenDuration") : undefined;
  return [compact({ type: "visible", selector, percent, duration, limit: frequency === "ONCE" ? 1 : undefined })];
}

function timers(settings: Settings): Trigger[] {
  settings.ignore("eventName");
  const interval = amount(settings, "interval");
  if (!interval) throw new Unsupported("it has no interval");
  return [compact({ type: "timer", interval, limit: amount(settings, "limit") || undefined })];
}

const checksValidation = (settings: Settings): boolean => settings.flag("checkValidation");

/** By Google's type of trigger. Its "Page View" is the load of a document, where `pageView` is every route too. */
const KINDS: Record<string, Kind> = {
  INIT: early("gtm.init", "instantly", { type: "instantly" }),
  CONSENT_INIT: early("gtm.init_consent", "instantly", { type: "instantly" }),
  PAGEVIEW: early("gtm.js", START, { type: "event", name: START }),
  DOM_READY: early("gtm.dom", "DOMContentLoaded", { type: "domEvent", name: "DOMContentLoaded", element: "document" }),
  WINDOW_LOADED: early("gtm.load", "load", { type: "domEvent", name: "load" }),
  CLICK: { names: ["gtm.click", "click"], gives: "element", occurrences: () => [{ type: "click" }] },
  LINK_CLICK: {
    names: ["gtm.linkClick", "click"],
    gives: "element",
    occurrences: (settings) => [
      checksValidation(settings) ? { type: "event", name: LINK_EVENT } : { type: "click", selector: LINKS },
    ],
  },
  FORM_SUBMISSION: {
    names: ["gtm.formSubmit", "submit"],
    gives: "element",
    occurrences: (settings) => [
      {
        type: "submit",
        ...(checksValidation(settings) && { where: [{ variable: "{{event.data.cancelled}}", equals: false }] }),
      },
    ],
  },
  HISTORY_CHANGE: {
    names: ["gtm.historyChange", HISTORY_EVENT],
    occurrences: () => [{ type: "event", name: HISTORY_EVENT }],
  },
  JS_ERROR: {
    names: ["gtm.pageError", "error"],
    gives: "error",
    // Google does not hear unhandled rejections, which have no line.
    occurrences: () => [{ type: "error", where: [{ variable: "{{event.data.line}}", exists: true }] }],
  },
  TIMER: { names: ["gtm.timer", "timer"], gives: "timer", isOwn: true, occurrences: timers },
  SCROLL_DEPTH: { names: ["gtm.scrollDepth", "scroll"], gives: "scroll", isOwn: true, occurrences: scrolls },
  ELEMENT_VISIBILITY: {
    names: ["gtm.elementVisibility", "visible"],
    gives: "element",
    isOwn: true,
    occurrences: sightings,
  },
};

export function kindOf({ type, parameter }: Pick<GtmTrigger, "type" | "parameter">): Kind | undefined {
  const kind = entryOf(KINDS, type);
  if (kind && type === "TIMER" && parameter.eventName) return { ...kind, names: [`${parameter.eventName}`, "timer"] };
  return kind && type === "LINK_CLICK" && parameter.checkValidation === "true"
    ? { ...kind, names: ["gtm.linkClick", LINK_EVENT] }
    : kind;
}

const builtIn = (triggerId: string, name: string, type: string): GtmTrigger => ({
  triggerId,
  name,
  type,
  notes: undefined,
  parameter: {},
  filter: [],
  customEventFilter: [],
  autoEventFilter: [],
});

/** The export's triggers, after those that every container has. The last two stand for events that always come. */
export const triggersOf = ({ trigger }: Export): GtmTrigger[] => [
  builtIn("2147479573", "Initialization - All Pages", "INIT"),
  builtIn("2147479572", "Consent Initialization - All Pages", "CONSENT_INIT"),
  builtIn("2147479553", "All Pages", "PAGEVIEW"),
  builtIn("dom", "DOM Ready", "DOM_READY"),
  builtIn("load", "Window Loaded", "WINDOW_LOADED"),
  ...trigger,
];

/** Google's name for each of our occurrences, as far as one name can tell. */
export function eventNamesOf(container: Export): Record<string, string> {
  const table: Record<string, string> = {};
  for (const { names } of triggersOf(container).flatMap((trigger) => kindOf(trigger) ?? []))
    table[names[1]] ??= names[0];
  return table;
}

const listener = (id: string, name: string, module: "history" | "links"): Tag => ({
  id,
  name,
  triggers: [{ type: "instantly" }],
  consent: [],
  handler: helperPath(module),
});

/** The tags that raise the events for which we have no trigger type, by the event's name. */
export const LISTENERS = new Map([
  [HISTORY_EVENT, listener("history-listener", "Listens for history changes", "history")],
  [LINK_EVENT, listener("link-listener", "Listens for clicks on links", "links")],
]);
