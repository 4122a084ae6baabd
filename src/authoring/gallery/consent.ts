import { requiredOf } from "./required.js";
import type { GalleryTemplate } from "./types.js";

const SETTERS = { setDefaultConsentState: true, updateConsentState: true };

/** The purposes of which a consent platform's template is the source. Any other template has none. */
export const purposesDecidedBy = ({ compiled, permissions }: GalleryTemplate): string[] =>
  Object.keys(requiredOf(compiled, SETTERS)).length ? (permissions.access_consent?.write ?? []) : [];
