import type { Export } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact, entryOf } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";

export type BuiltIn = (settings: Settings) => Converted;

const always =
  (as: Converted["as"]): BuiltIn =>
  () => ({ as });

const fixed = (text = ""): Converted => ({ as: { type: "constant", value: text }, constant: text });

/** The text, or another part, of the element that was last clicked, submitted or seen. */
export const lastElementPart = (params?: object): Converted => ({
  as: {
    type: "module",
    module: helperPath("element"),
    params: compact({ element: "{{data.gtm.element}}", ...params }),
  },
});

const unsupported =
  (why: string): BuiltIn =>
  () => {
    throw new Unsupported(why);
  };

/** By Google's type for each. */
export const BUILT_INS = {
  PAGE_URL: always({ type: "constant", value: "{{page.url}}", capture: "^[^#]*" }),
  PAGE_HOSTNAME: always("{{page.hostname}}"),
  PAGE_PATH: always("{{page.path}}"),
  REFERRER: always("{{page.referrer}}"),
  EVENT: always("{{event.name}}"),
  RANDOM_NUMBER: always({ type: "module", module: helperPath("random") }),
  CONTAINER_ID: ({ variables }) => fixed(variables.container.container?.publicId),
  CONTAINER_VERSION: ({ variables }) => fixed(variables.container.containerVersionId),
  ENVIRONMENT_NAME: () => fixed(),
  DEBUG_MODE: always({ type: "constant", value: false }),
  HTML_ID: unsupported("it has a value only in a tag's own HTML"),
  CLICK_TEXT: () => lastElementPart(),
  FORM_TEXT: () => lastElementPart(),
} satisfies Record<string, BuiltIn>;

const ELEMENT_KEYS = { ELEMENT: "", CLASSES: "Classes", ID: "Id", TARGET: "Target", URL: "Url" };

/** The built-in variables that are one of the keys under `gtm`, where Google's listeners and a site's pushes write. */
const KEYS: Record<string, string> = {
  ...Object.fromEntries(
    Object.entries(ELEMENT_KEYS).flatMap(([part, key]) =>
      ["CLICK", "FORM"].map((kind) => [`${kind}_${part}`, `element${key}`]),
    ),
  ),
  ERROR_MESSAGE: "errorMessage",
  ERROR_URL: "errorUrl",
  ERROR_LINE: "errorLineNumber",
  SCROLL_DEPTH_THRESHOLD: "scrollThreshold",
  SCROLL_DEPTH_UNITS: "scrollUnits",
  SCROLL_DEPTH_DIRECTION: "scrollDirection",
  HISTORY_SOURCE: "historyChangeSource",
  NEW_HISTORY_URL: "newUrl",
  OLD_HISTORY_URL: "oldUrl",
  NEW_HISTORY_FRAGMENT: "newUrlFragment",
  OLD_HISTORY_FRAGMENT: "oldUrlFragment",
  NEW_HISTORY_STATE: "newHistoryState",
  OLD_HISTORY_STATE: "oldHistoryState",
  ELEMENT_VISIBILITY_RATIO: "visibleRatio",
  ELEMENT_VISIBILITY_TIME: "visibleTime",
  ELEMENT_VISIBILITY_FIRST_TIME: "visibleFirstTime",
  ELEMENT_VISIBILITY_RECENT_TIME: "visibleLastTime",
  VIDEO_PROVIDER: "videoProvider",
  VIDEO_URL: "videoUrl",
  VIDEO_TITLE: "videoTitle",
  VIDEO_DURATION: "videoDuration",
  VIDEO_PERCENT: "videoPercent",
  VIDEO_VISIBLE: "videoVisible",
  VIDEO_STATUS: "videoStatus",
  VIDEO_CURRENT_TIME: "videoCurrentTime",
};

/** The types whose English names are other than their words. */
const BY_NAME: Record<string, string> = {
  _event: "EVENT",
  "Scroll Direction": "SCROLL_DEPTH_DIRECTION",
  "Percent Visible": "ELEMENT_VISIBILITY_RATIO",
  "On-Screen Duration": "ELEMENT_VISIBILITY_TIME",
};

function builtInOfType(type: string): BuiltIn | undefined {
  const key = entryOf(KEYS, type);
  return key ? always(`{{data.gtm.${key}}}`) : entryOf<BuiltIn>(BUILT_INS, type);
}

/** An export lists the built-in variables that are switched on. One that is not is known by its English name. */
function typeNamed({ builtInVariable }: Export, name: string): string | undefined {
  const listed = builtInVariable.find((builtIn) => builtIn.name === name)?.type ?? entryOf(BY_NAME, name);
  const type = name.toUpperCase().replaceAll(" ", "_");
  return listed ?? (/^[A-Z]/.test(name) && builtInOfType(type) ? type : undefined);
}

export function builtInNamed(container: Export, name: string): BuiltIn | undefined {
  const type = typeNamed(container, name);
  return type ? (builtInOfType(type) ?? unsupported("this built-in variable has no counterpart")) : undefined;
}

export const isHtmlId = (container: Export, name: string): boolean =>
  typeNamed(container, name) === "HTML_ID" && !container.variable.some((own) => own.name === name);
