import type { TemplateDefinition } from "./definition.js";

export const VENDOR_TEMPLATES: TemplateDefinition[] = [];
