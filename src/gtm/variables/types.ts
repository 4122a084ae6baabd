import type { GtmVariable } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact, entryOf } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";
import { galleryParams } from "../template-params.js";
import { addressPart } from "./addresses.js";
import { BUILT_INS } from "./built-ins.js";
import { customJavaScript } from "./custom-javascript.js";
import { autoEvent, domElement, elementVisibility } from "./elements.js";
import { googleSettings, userProvidedData } from "./google.js";
import { defaultOf, lookupTable, regexTable } from "./tables.js";

type Converter = (settings: Settings, name: string) => Converted;

/** A name that stands inside a placeholder or a path, if it is known now. */
function nameIn(settings: Settings): string | undefined {
  const raw = settings.raw("name");
  const name = raw && settings.variables.constantText(raw)?.trim();
  if (raw && name === undefined) return;
  if (!name || /[{}]/.test(name)) throw new Unsupported(`its setting "name" is empty, or has a brace`);
  return name;
}

/** A variable whose own key, path or cookie name comes from another. */
const named = (settings: Settings, source: string, more?: object): Converted => ({
  as: { type: "module", module: helperPath("named"), params: { source, name: settings.essential("name"), ...more } },
});

function inDataLayer(settings: Settings): Converted {
  const isFirstVersion = settings.raw("dataLayerVersion") === "1";
  const path = nameIn(settings)?.replaceAll("\\.", ".");
  const fallback = defaultOf(settings);
  if (path) return { as: { type: "data", path, version: isFirstVersion ? 1 : undefined, default: fallback } };
  if (isFirstVersion) throw new Unsupported("it is of version 1, and its name comes from a variable");
  return named(settings, "dataLayer", compact({ fallback }));
}

function inWindow(settings: Settings): Converted {
  const path = nameIn(settings);
  return path ? { as: { type: "global", path } } : named(settings, "window");
}

function inCookie(settings: Settings): Converted {
  const name = nameIn(settings);
  const decode = settings.flag("decodeCookie") || undefined;
  if (name && decode) return { as: `{{cookie.${name}}}` };
  return {
    as: { type: "module", module: helperPath("cookie"), params: compact({ name: settings.essential("name"), decode }) },
  };
}

/** By Google's type for each. */
const CONVERTERS: Record<string, Converter> = {
  c(settings) {
    const raw = settings.raw("value") ?? "";
    const constant = settings.variables.constantText(raw);
    const as = settings.convert(raw);
    if (settings.findings.reasons.size) throw new Unsupported("it is made of a variable that did not come along");
    return { as, constant };
  },
  v: inDataLayer,
  j: inWindow,
  k: inCookie,
  u: (settings) => addressPart(settings, settings.text("customUrlSource"), "{{page.url}}"),
  f: (settings) => addressPart(settings, "{{page.referrer}}"),
  d: domElement,
  vis: elementVisibility,
  aev: autoEvent,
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
  const converter = entryOf(CONVERTERS, type);
  if (converter) return converter(settings, name);
  if (type === "gas") throw new Unsupported("it holds settings for Universal Analytics, which is discontinued");
  const template = settings.variables.templates.withType(type, "variable");
  const params = galleryParams(template, settings);
  return { as: { type: "template", template: template.path, params: Object.keys(params).length ? params : undefined } };
}
