import type { Trigger } from "../../manifest/types.js";
import type { Export, GtmTrigger } from "../export.js";
import { Unsupported } from "../findings.js";
import { entryOf } from "../names.js";
import type { Settings } from "../settings.js";

/** Google's types of trigger, apart from Custom Event and Trigger Group. A key with no value is left out later. */

type Kind = (settings: Settings) => { type: string; [key: string]: unknown };

const stage =
  (name: string): Kind =>
  () => ({ type: "event", name });

/** A number, or the placeholders that give one as the page loads. */
function amount(settings: Settings, key: string): number | string | undefined {
  const raw = settings.raw(key);
  const known = raw && settings.variables.constantText(raw);
  if (known === undefined) return raw && settings.convert(raw);
  if (!(Number(known) >= 0)) throw new Unsupported(`its "${key}" is not a number`);
  return Number(known);
}

/** The numbers of a setting such as `25, 50`. */
function amounts(settings: Settings, key: string, unit = ""): Trigger["depth"] {
  const raw = settings.raw(key);
  const known = raw && settings.variables.constantText(raw);
  if (known === undefined) return raw && settings.convert(raw) + unit;
  return known.match(/\d+(\.\d+)?/g)?.map((each) => (unit ? each + unit : Number(each)));
}

const STARTS: Record<string, Trigger["startsOn"]> = {
  CONTAINER_LOAD: "gtm.js",
  DOM_READY: "gtm.dom",
  WINDOW_LOAD: "gtm.load",
};

function startOf(settings: Settings, standard: Trigger["startsOn"]): Trigger["startsOn"] {
  const start = entryOf(STARTS, settings.raw("triggerStartOption") ?? "");
  return start === standard ? undefined : start;
}

const leaving =
  (type: string): Kind =>
  (settings) => {
    settings.ignore("waitForTagsTimeout");
    return {
      type,
      waitForTags: settings.flag("waitForTags") ? amount(settings, "waitForTagsTimeout") || 2000 : undefined,
      checkValidation: settings.flag("checkValidation") || undefined,
    };
  };

const scrollDepth: Kind = (settings) => {
  const [depth, sideways] = ["vertical", "horizontal"].map((direction) => {
    settings.ignore(...["Units", "sPercent", "sPixels"].map((ending) => `${direction}Threshold${ending}`));
    if (!settings.flag(`${direction}ThresholdOn`, true)) return undefined;
    const inPixels = settings.raw(`${direction}ThresholdUnits`) === "PIXELS";
    return amounts(settings, `${direction}Thresholds${inPixels ? "Pixels" : "Percent"}`, inPixels ? "px" : "");
  });
  if (!depth && !sideways) throw new Unsupported("it names no depth");
  return { type: "gtmScrollDepth", depth, sideways, startsOn: startOf(settings, "gtm.load") };
};

const FREQUENCIES: Record<string, Trigger["frequency"]> = {
  ONCE_PER_ELEMENT: "oncePerElement",
  MANY_PER_ELEMENT: "everyTime",
};

const elementVisibility: Kind = (settings) => {
  settings.ignore("elementId", "elementSelector", "onScreenDuration");
  const id = settings.raw("selectorType")?.startsWith("CSS") ? undefined : settings.text("elementId");
  const byId = id && (/^[a-z_][\w-]*$/i.test(id) ? `#${id}` : `[id=${JSON.stringify(id)}]`);
  const elements = byId ?? settings.text("elementSelector");
  const percent = amount(settings, "onScreenRatio");
  if (!elements) throw new Unsupported("it names no element");
  return {
    type: "gtmElementVisibility",
    elements,
    percent: percent === 50 ? undefined : percent,
    duration: settings.flag("useOnScreenDuration") ? amount(settings, "onScreenDuration") : undefined,
    frequency: entryOf(FREQUENCIES, settings.raw("firingFrequency") ?? ""),
    observeChanges: settings.flag("useDomChangeListener") || undefined,
  };
};

const timer: Kind = (settings) => {
  const [interval, eventName] = [amount(settings, "interval"), settings.known("eventName")];
  if (!interval) throw new Unsupported("it has no interval");
  return {
    type: "gtmTimer",
    interval,
    limit: amount(settings, "limit") || undefined,
    eventName: eventName === "gtm.timer" ? undefined : eventName,
  };
};

const video: Kind = (settings) => {
  const [inPercent, inSeconds] = ["progressThresholdsPercent", "progressThresholdsTimeInSeconds"];
  settings.ignore(inPercent, inSeconds);
  const captures = { start: "captureStart", pause: "capturePause", complete: "captureComplete" };
  const named = settings.raw("triggerType")?.toLowerCase();
  const on = (["start", "pause", "complete"] as const).filter((each) => settings.flag(captures[each], each === named));
  const isTimed = !/^PERCENT/.test(settings.raw("radioButtonGroup1") ?? "PERCENTAGE");
  const points = settings.flag("captureProgress") ? amounts(settings, isTimed ? inSeconds : inPercent) : undefined;
  if (!on.length && !points) throw new Unsupported("it captures nothing");
  return {
    type: "gtmVideo",
    on: on.length ? on : undefined,
    [isTimed ? "seconds" : "percent"]: points,
    enableApi: settings.flag("fixMissingApi") || undefined,
    startsOn: startOf(settings, "gtm.dom"),
  };
};

const KINDS: Record<string, Kind> = {
  CONSENT_INIT: stage("gtm.init_consent"),
  INIT: stage("gtm.init"),
  PAGEVIEW: stage("gtm.js"),
  DOM_READY: stage("gtm.dom"),
  WINDOW_LOADED: stage("gtm.load"),
  CLICK: () => ({ type: "gtmClick" }),
  LINK_CLICK: leaving("gtmLinkClick"),
  FORM_SUBMISSION: leaving("gtmFormSubmit"),
  HISTORY_CHANGE: () => ({ type: "gtmHistoryChange" }),
  JS_ERROR: () => ({ type: "gtmError" }),
  TIMER: timer,
  SCROLL_DEPTH: scrollDepth,
  ELEMENT_VISIBILITY: elementVisibility,
  YOU_TUBE_VIDEO: video,
  // As exports that a script has written spell them.
  FORM_SUBMIT: leaving("gtmFormSubmit"),
  YOUTUBE_VIDEO: video,
};

export function convertKind({ type }: GtmTrigger, settings: Settings): Pick<Trigger, "type"> {
  const kind = entryOf(KINDS, type);
  if (!kind) throw new Unsupported(`the type ${type} has no counterpart`);
  return kind(settings);
}

const builtIn = (triggerId: string, name: string, type: string): GtmTrigger => ({
  triggerId,
  name,
  type,
  notes: undefined,
  parentFolderId: undefined,
  parameter: {},
  filter: [],
  customEventFilter: [],
  autoEventFilter: [],
});

/** The export's triggers, and then those that every container has. */
export const triggersOf = ({ trigger }: Export): GtmTrigger[] => [
  ...trigger,
  builtIn("2147479572", "Consent Initialization - All Pages", "CONSENT_INIT"),
  builtIn("2147479573", "Initialization - All Pages", "INIT"),
  builtIn("2147479553", "All Pages", "PAGEVIEW"),
];
