import { describeType, type Export, type GtmTag, templateOf } from "../export.js";
import { Unsupported } from "../findings.js";
import { entryOf } from "../names.js";
import type { TagType } from "./action.js";
import { customHtml, customImage } from "./custom.js";
import { GOOGLE_TYPES } from "./google.js";
import { facebookPixel, isFacebookPixel, VENDOR_TYPES } from "./vendors.js";

/** By Google's type for each. */
const TYPES: Record<string, TagType> = { ...GOOGLE_TYPES, ...VENDOR_TYPES, html: customHtml, img: customImage };

const DISCONTINUED: Record<string, string> = {
  ua: "Universal Analytics",
  ga: "Classic Google Analytics",
  opt: "Google Optimize",
};

export function typeOf(container: Export, { type }: GtmTag): TagType {
  const template = type.startsWith("cvt_") ? templateOf(container, type) : undefined;
  const found = template && isFacebookPixel(template) ? facebookPixel(template) : entryOf(TYPES, type);
  const discontinued = entryOf(DISCONTINUED, type);
  if (found) return found;
  throw new Unsupported(
    discontinued ? `${discontinued} is discontinued` : `${describeType(container, type)} has no counterpart`,
  );
}
