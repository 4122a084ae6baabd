import { asConstant } from "../export.js";
import { Unsupported } from "../findings.js";
import { helperPath } from "../modules.js";
import { compact } from "../names.js";
import type { Converted } from "../references.js";
import type { Settings } from "../settings.js";
import { BUILT_INS } from "./built-ins.js";

const PARTS = /^(url|protocol|host|port|path|extension|query|fragment|is_outbound)$/;

/** The part of an address that the settings name. With no `url`, it is the page's. */
export function addressPart(settings: Settings, url?: string): Converted {
  const part = asConstant(settings.raw("component") ?? "URL").toLowerCase();
  if (!PARTS.test(part)) throw new Unsupported(`the part "${part}" of an address has no counterpart`);
  settings.ignore("stripWww", "queryKey", "defaultPages");
  const stripWww = (part === "host" && settings.flag("stripWww")) || undefined;
  const key = part === "query" ? settings.text("queryKey") : undefined;
  const pages = part === "path" ? settings.list("defaultPages") : [];
  const defaultPages = pages.length ? pages : undefined;

  if (!url) {
    if (part === "url") return BUILT_INS.PAGE_URL(settings);
    if (part === "host" && !stripWww) return BUILT_INS.PAGE_HOSTNAME(settings);
    if (part === "path" && !defaultPages) return BUILT_INS.PAGE_PATH(settings);
    if (key && /^[^{}\s]+$/.test(key)) return { as: `{{query.${key}}}` };
  }
  const params = compact({ url: url ?? "{{page.url}}", part, stripWww, key, defaultPages });
  return { as: { type: "module", module: helperPath("url"), params }, isPresent: !key };
}
