import type { TemplateDefinition } from "./definition.js";
import { ADVERTISING_TEMPLATES } from "./vendors/advertising.js";
import { ANALYTICS_TEMPLATES } from "./vendors/analytics.js";
import { GOOGLE_TEMPLATES } from "./vendors/google.js";

export const VENDOR_TEMPLATES: TemplateDefinition[] = [
  ...GOOGLE_TEMPLATES,
  ...ADVERTISING_TEMPLATES,
  ...ANALYTICS_TEMPLATES,
];
