import { asConstant } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";
import { BUILT_INS } from "./built-ins.js";

const PARTS = /^(url|protocol|host|port|path|extension|query|fragment|is_outbound)$/;

/** The part of an address that the settings name. `fallback` stands in for an address that is empty. */
export function addressPart(settings: Settings, url?: string, fallback?: string): Converted {
  const part = asConstant(settings.raw("component") ?? "URL").toLowerCase();
  if (!PARTS.test(part)) throw new Unsupported(`the part "${part}" of an address has no counterpart`);
  settings.ignore("stripWww", "queryKey", "defaultPages", "affiliatedDomains");
  const stripWww = (part === "host" && settings.flag("stripWww")) || undefined;
  const key = part === "query" ? settings.text("queryKey") : undefined;
  const ownDomains = part === "is_outbound" ? settings.text("affiliatedDomains") : undefined;
  const pages = part === "path" ? settings.list("defaultPages") : [];
  const defaultPages = pages.length ? pages : undefined;

  if (url === "{{page.referrer}}" && part === "url") return { as: url };
  if (!url) {
    if (part === "url") return BUILT_INS.PAGE_URL(settings);
    if (part === "host" && !stripWww) return BUILT_INS.PAGE_HOSTNAME(settings);
    if (part === "path" && !defaultPages) return BUILT_INS.PAGE_PATH(settings);
    if (key && /^[^{}\s]+$/.test(key)) return { as: `{{query.${key}}}` };
  }
  const source = url ? { url, fallback } : { url: fallback };
  const params = compact({ ...source, part, stripWww, key, defaultPages, ownDomains });
  return { as: { type: "module", module: helperPath("url"), params } };
}
