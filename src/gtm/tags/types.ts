import { purposesDecidedBy } from "../../authoring/gallery/consent.js";
import type { GtmTag } from "../export.js";
import { Unsupported } from "../findings.js";
import { entryOf } from "../names.js";
import type { Variables } from "../references.js";
import { galleryParams } from "../template-params.js";
import type { TagType } from "./action.js";
import { customHtml, customImage } from "./custom.js";
import { ANALYTICS_TYPES } from "./google.js";
import { ADS_TYPES } from "./google-ads.js";
import { VENDOR_TYPES } from "./vendors.js";

/** By Google's type for each. */
const TYPES: Record<string, TagType> = {
  ...ANALYTICS_TYPES,
  ...ADS_TYPES,
  ...VENDOR_TYPES,
  html: customHtml,
  img: customImage,
};

const DISCONTINUED: Record<string, string> = {
  ua: "Universal Analytics",
  ga: "Classic Google Analytics",
  opt: "Google Optimize",
};

export function typeOf({ templates }: Variables, { type }: GtmTag): TagType {
  const found = entryOf(TYPES, type);
  const discontinued = entryOf(DISCONTINUED, type);
  if (found) return found;
  if (discontinued) throw new Unsupported(`${discontinued} is discontinued`);
  const template = templates.withType(type, "tag");
  const setsConsent = purposesDecidedBy(template).length > 0;
  return (settings) => ({ template: template.path, params: galleryParams(template, settings), setsConsent });
}
