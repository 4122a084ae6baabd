import type { Variable } from "../../manifest/types.js";
import { asConstant, describeType, type GtmVariable, templateOf } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact, entryOf } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";
import { addressPart } from "./addresses.js";
import { BUILT_INS, builtInAt, builtInOfType } from "./built-ins.js";
import { customJavaScript } from "./custom-javascript.js";
import { withStep } from "./format.js";
import { defaultOf, lookupTable, regexTable } from "./tables.js";

type Converter = (settings: Settings, name: string) => Converted;

/** A name that stands inside a placeholder or a path, where it cannot be a variable. */
function nameIn(settings: Settings): string {
  const name = settings.known("name")?.trim();
  if (!name || /[{}]/.test(name)) throw new Unsupported(`its setting "name" is empty, or has a brace`);
  settings.findings.reads.add("state");
  return name;
}

function withDefault(converted: Converted, settings: Settings, name: string): Converted {
  const fallback = defaultOf(settings);
  if (fallback === undefined) return converted;
  return { as: withStep(converted.as, { default: fallback }, name, settings), isLive: converted.isLive };
}

/** The value of the latest push, unmerged: the event's own if it has one. */
export const latest = (path: string): Variable => ({
  type: "constant",
  value: `{{event.data.${path}}}`,
  default: `{{data.${path}}}`,
});

function inDataLayer(settings: Settings, name: string): Converted {
  const path = nameIn(settings).replaceAll("\\.", ".");
  const isFirstVersion = settings.raw("dataLayerVersion") === "1";
  const builtIn = path === "event" ? BUILT_INS.EVENT : builtInAt(path);
  if (builtIn) return builtIn(settings);
  // This is where Google keeps the params of gtag's `event` command.
  if (/^eventModel(\.|$)/.test(path)) return { as: `{{event.data${path.slice("eventModel".length)}}}` };
  if (!isFirstVersion) return { as: { type: "data", path } };
  if (path.includes(".")) {
    settings.findings.differs(`{{${name}}} also finds "${path}" inside nested objects, which version 1 does not.`);
  }
  return { as: latest(path) };
}

const fromElement = (params: Record<string, unknown>): Variable => ({
  type: "module",
  module: helperPath("element"),
  params: compact(params),
});

function domElement(settings: Settings): Converted {
  settings.ignore("elementId", "elementSelector");
  settings.findings.reads.add("state");
  const attribute = settings.text("attributeName");
  if (settings.raw("selectorType")?.startsWith("CSS")) {
    return { as: fromElement({ selector: settings.essential("elementSelector"), attribute }) };
  }
  return { as: fromElement({ id: settings.essential("elementId"), attribute }) };
}

function autoEvent(settings: Settings, name: string): Converted {
  const type = asConstant(settings.raw("varType") ?? "");
  settings.ignore("attribute");
  if (type === "ATTRIBUTE" || type === "TAG_NAME") {
    settings.findings.reads.add("element");
    return {
      as:
        type === "TAG_NAME" ? "{{event.element.tagName}}" : fromElement({ attribute: settings.essential("attribute") }),
    };
  }
  const history = type.replace(/^HISTORY_(NEW|OLD)_(?:URL_)?/, "$1_HISTORY_").replace("_CHANGE", "");
  const builtIn = builtInOfType(`CLICK_${type}`) ?? builtInOfType(history);
  if (!builtIn) throw new Unsupported(`the auto-event type "${type}" has no counterpart`);
  const converted = builtIn(settings);
  if (type !== "URL" || (settings.raw("component") ?? "URL") === "URL") return converted;
  return addressPart(settings, settings.variables.add(`${name} in full`, converted.as));
}

function userProvidedData(settings: Settings): Converted {
  const mode = settings.raw("mode") ?? "MANUAL";
  if (mode === "CODE") return { as: settings.essential("dataSource") };
  if (mode !== "MANUAL") throw new Unsupported("it has Google search the page for the visitor's details");
  const fields = (...keys: string[]): object =>
    compact(Object.fromEntries(keys.map((key) => [key, settings.text(key)])));
  const address = fields("first_name", "last_name", "street", "city", "region", "postal_code", "country");
  const value = { ...fields("email", "phone_number"), ...(Object.keys(address).length && { address }) };
  return { as: { type: "constant", value } };
}

function googleSettings(settings: Settings): Converted {
  const value = {
    ...settings.table("configSettingsTable", "parameter", "parameterValue"),
    ...settings.table("eventSettingsTable", "parameter", "parameterValue"),
    user_properties: settings.table("userProperties", "name", "value"),
  };
  return { as: { type: "constant", value: compact(value) } };
}

/** By Google's type for each. */
const CONVERTERS: Record<string, Converter> = {
  c(settings) {
    const raw = settings.raw("value") ?? "";
    const constant = settings.variables.constantText(raw);
    const as = settings.convert(raw);
    if (settings.findings.reasons.size) throw new Unsupported("it is made of a variable that did not come along");
    return { as, constant, isPresent: constant !== undefined };
  },
  v: (settings, name) => withDefault(inDataLayer(settings, name), settings, name),
  j: (settings) => ({ as: { type: "global", path: nameIn(settings) } }),
  k(settings) {
    const name = nameIn(settings);
    if (settings.flag("decodeCookie")) return { as: `{{cookie.${name}}}` };
    return { as: { type: "module", module: helperPath("cookie"), params: { name } } };
  },
  u: (settings) => addressPart(settings, settings.text("customUrlSource")),
  f: (settings) => addressPart(settings, "{{page.referrer}}"),
  d: domElement,
  aev: (settings, name) => withDefault(autoEvent(settings, name), settings, name),
  jsm: customJavaScript,
  smm: lookupTable,
  remm: regexTable,
  gtes: googleSettings,
  gtcs: googleSettings,
  awec: userProvidedData,
  uv: () => ({ as: { type: "data", path: "never_set" } }),
  e: BUILT_INS.EVENT,
  r: BUILT_INS.RANDOM_NUMBER,
  cid: BUILT_INS.CONTAINER_ID,
  ctv: BUILT_INS.CONTAINER_VERSION,
  dbg: BUILT_INS.DEBUG_MODE,
  ev: BUILT_INS.ENVIRONMENT_NAME,
};

export function convertVariable({ type, name }: GtmVariable, settings: Settings): Converted {
  const { container } = settings.variables;
  const converter = entryOf(CONVERTERS, type);
  if (converter) return converter(settings, name);
  if (type === "gas") throw new Unsupported("it holds settings for Universal Analytics, which is discontinued");
  const template = type.startsWith("cvt_") ? templateOf(container, type) : undefined;
  if (
    /^unique[ -]event[ -]id/i.test(template?.galleryReference?.repository ?? "") ||
    template?.name === "Unique Event ID"
  ) {
    settings.findings.reads.add("eventId");
    return { as: "{{event.id}}" };
  }
  throw new Unsupported(`${describeType(container, type)} has no counterpart`);
}
