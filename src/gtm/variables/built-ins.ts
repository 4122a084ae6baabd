import { asConstant, type Export } from "../export.js";
import { type Reading, Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { entryOf } from "../names.js";
import type { Converted, Traits } from "../references.js";
import type { Settings } from "../settings.js";

export type BuiltIn = (settings: Settings) => Converted;

const reading =
  (read: Reading, as: Converted["as"], traits?: Traits): BuiltIn =>
  ({ findings }) => {
    findings.reads.add(read);
    return { as, ...traits };
  };

const always =
  (as: Converted["as"]): BuiltIn =>
  () => ({ as, isPresent: true });

const fixed = (text = ""): Converted => ({ as: { type: "constant", value: text }, constant: text, isPresent: true });

const elementPart = (part: string): BuiltIn =>
  reading("element", { type: "module", module: helperPath("element"), params: { part } }, { isPresent: true });

const inState = (key: string): BuiltIn => reading("state", `{{data.gtm.${key}}}`);

const video =
  (key: string): BuiltIn =>
  (settings) => {
    if (settings.variables.container.trigger.some(({ type }) => type === "YOU_TUBE_VIDEO")) {
      settings.findings.differs(
        "The video variables have no value unless the site pushes one: nothing listens to YouTube.",
      );
    }
    return inState(key)(settings);
  };

const unsupported: BuiltIn = () => {
  throw new Unsupported("this built-in variable has no counterpart");
};

const eventName = always("{{event.name}}");

const ELEMENT_PARTS = {
  ELEMENT: reading("element", "{{event.element}}", { isLive: true }),
  CLASSES: reading("element", "{{element.classes}}", { isPresent: true }),
  ID: reading("element", "{{element.id}}", { isPresent: true }),
  TARGET: elementPart("target"),
  URL: elementPart("url"),
  TEXT: elementPart("text"),
};

const VIDEO_PARTS = ["Provider", "Url", "Title", "Duration", "Percent", "Visible", "Status", "CurrentTime"];

/** By Google's type for each. */
export const BUILT_INS = {
  PAGE_URL: always({ type: "constant", value: "{{page.url}}", capture: "^[^#]*" }),
  PAGE_HOSTNAME: always("{{page.hostname}}"),
  PAGE_PATH: always("{{page.path}}"),
  REFERRER: always("{{page.referrer}}"),
  EVENT: eventName,
  RANDOM_NUMBER: always({ type: "module", module: helperPath("random") }),
  CONTAINER_ID: ({ variables }) => fixed(variables.container.container?.publicId),
  CONTAINER_VERSION: ({ variables }) => fixed(variables.container.containerVersionId),
  ENVIRONMENT_NAME: () => fixed(),
  DEBUG_MODE: always({ type: "constant", value: false }),
  HTML_ID: unsupported,
  ERROR_MESSAGE: reading("error", "{{event.data.message}}"),
  ERROR_URL: reading("error", "{{event.data.url}}"),
  ERROR_LINE: reading("error", "{{event.data.line}}"),
  SCROLL_DEPTH_THRESHOLD: reading("scroll", "{{event.data.depth}}", { isPresent: true }),
  SCROLL_DEPTH_UNITS: reading("scroll", "{{event.data.unit}}"),
  SCROLL_DEPTH_DIRECTION: reading("scroll", "{{event.data.direction}}"),
  HISTORY_SOURCE: inState("historyChangeSource"),
  NEW_HISTORY_URL: inState("newUrl"),
  OLD_HISTORY_URL: inState("oldUrl"),
  NEW_HISTORY_FRAGMENT: inState("newUrlFragment"),
  OLD_HISTORY_FRAGMENT: inState("oldUrlFragment"),
  NEW_HISTORY_STATE: inState("newHistoryState"),
  OLD_HISTORY_STATE: inState("oldHistoryState"),
} satisfies Record<string, BuiltIn>;

const BY_TYPE: Record<string, BuiltIn> = {
  ...BUILT_INS,
  SCROLL_DIRECTION: BUILT_INS.SCROLL_DEPTH_DIRECTION,
  _EVENT: eventName,
  ...Object.fromEntries(
    Object.entries(ELEMENT_PARTS).flatMap(([part, builtIn]) => [
      [`CLICK_${part}`, builtIn],
      [`FORM_${part}`, builtIn],
    ]),
  ),
  ...Object.fromEntries(VIDEO_PARTS.map((part) => [asConstant(`video${part}`), video(`video${part}`)])),
};

export const builtInOfType = (type: string): BuiltIn | undefined => entryOf(BY_TYPE, type);

/** An export lists the built-in variables that are switched on. One that is not is known by its English name. */
export function builtInNamed({ builtInVariable }: Export, name: string): BuiltIn | undefined {
  const listed = builtInVariable.find((builtIn) => builtIn.name === name);
  if (listed) return builtInOfType(listed.type) ?? unsupported;
  return /^(_event$|[A-Z])/.test(name) ? builtInOfType(name.toUpperCase().replaceAll(" ", "_")) : undefined;
}

/** What Google's own listeners write under `gtm.` in the data layer, by the start of the path. */
export function builtInAt(path: string): BuiltIn | undefined {
  const [, key, rest = ""] = /^gtm\.(\w+)(\..+)?$/.exec(path) ?? [];
  if (!key) return;
  if (key === "element" && rest) return reading("element", `{{event.element${rest}}}`);
  if (/^(visible|triggers$|start$|timer(?!EventNumber|ElapsedTime)|interacted)/.test(key)) return unsupported;
  const known: Record<string, BuiltIn> = {
    element: ELEMENT_PARTS.ELEMENT,
    uniqueEventId: reading("eventId", "{{event.id}}"),
    timerEventNumber: reading("timer", "{{event.data.count}}"),
    timerElapsedTime: reading("timer", "{{event.data.elapsed}}"),
    scrollThreshold: BUILT_INS.SCROLL_DEPTH_THRESHOLD,
    scrollUnits: BUILT_INS.SCROLL_DEPTH_UNITS,
    errorLineNumber: BUILT_INS.ERROR_LINE,
  };
  return entryOf(known, key) ?? builtInOfType(asConstant(key).replace(/^ELEMENT_/, "CLICK_"));
}
