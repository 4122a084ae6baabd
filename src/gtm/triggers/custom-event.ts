import { hasBraces } from "../../manifest/placeholders.js";
import type { Filter, Trigger } from "../../manifest/types.js";
import type { GtmCondition, GtmTrigger } from "../export.js";
import { Unsupported } from "../findings.js";
import { HISTORY_EVENT, LINK_EVENT } from "../modules.js";
import { Settings } from "../settings.js";
import { convertFilter, holdsFor } from "./filters.js";
import { START } from "./kinds.js";

/** A "Custom Event" trigger hears every event whose name matches, Google's own too. */

export const GROUP_PREFIX = "import:group-";

/** Events in the data layer that the site did not raise. Each that Google had is heard as an occurrence of its own. */
const NOT_THE_SITES = [
  START,
  "tag-manager:error",
  HISTORY_EVENT,
  LINK_EVENT,
  GROUP_PREFIX,
  "gtm.js",
  "gtm.dom",
  "gtm.load",
];
const ONLY_THE_SITES: Filter = {
  variable: "{{event.name}}",
  matches: "^(tag-manager:|import:|gtm\\.(js|dom|load)$)",
  reverse: true,
};

function nameConditions({ customEventFilter }: GtmTrigger): GtmCondition[] {
  if (!customEventFilter.length) throw new Unsupported("it names no event");
  return customEventFilter;
}

/** Whether it hears an event of this name. A name that comes from a variable is taken to be one of the site's. */
export const hears = (trigger: GtmTrigger, name: string, settings: Settings): boolean =>
  nameConditions(trigger).every((condition) => holdsFor(condition, name, settings));

export const hearsEverything = (trigger: GtmTrigger): boolean =>
  nameConditions(trigger).every(
    ({ type, parameter }) =>
      type === "MATCH_REGEX" && /^\^?\(?\.[*+]\)?\$?$/.test(`${parameter.arg1}`) && parameter.negate !== "true",
  );

const isNameEquals = ({ variable, equals: _, ...others }: Filter): boolean =>
  variable === "{{event.name}}" && !Object.keys(others).length;

/** The occurrence for the site's own events, unless the trigger names one of Google's alone. */
export function siteEvents(trigger: GtmTrigger, settings: Settings): Trigger | undefined {
  const own = new Settings({}, settings.variables);
  own.hasOwnEvents = true;
  const where = nameConditions(trigger).map((condition) => convertFilter(condition, own));
  const isExact = where.length === 1 && where.every(isNameEquals);
  const name = isExact ? settings.variables.constantText(`${trigger.customEventFilter[0]?.parameter.arg1}`) : undefined;
  settings.findings.absorb(own.findings, true);
  if (name && NOT_THE_SITES.includes(name)) return;
  if (name && !name.endsWith("*") && !hasBraces(name)) return { type: "event", name };
  if (NOT_THE_SITES.some((each) => hears(trigger, each, settings))) where.push(ONLY_THE_SITES);
  return { type: "event", name: "**", where };
}
