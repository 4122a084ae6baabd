import { z } from "zod";
import type { TemplateDefinition, TriggerDefinition } from "./definition.js";
import { RELAY_TEMPLATES } from "./relay.js";
import { BASIC_TEMPLATES } from "./templates.js";
import { occurrenceKeys, operators, triggerKeys } from "./triggers.js";
import { VENDOR_TEMPLATES } from "./vendors.js";

export { CONSENT_SOURCES } from "./consent.js";
export { TRIGGERS } from "./triggers.js";
export { VARIABLES } from "./variables.js";

export const TEMPLATES: TemplateDefinition[] = [...BASIC_TEMPLATES, ...VENDOR_TEMPLATES, ...RELAY_TEMPLATES];

/** All that a trigger of this type may hold beside `type`: its own keys, then those of its kind. */
export const keysOfTrigger = ({ keys, kind }: TriggerDefinition): z.ZodObject =>
  z.object({ ...keys.shape, ...(kind === "condition" ? operators : occurrenceKeys).shape, ...triggerKeys.shape });
