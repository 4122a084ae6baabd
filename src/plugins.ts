import * as consent from "./consent/index.js";
import type { Plugin } from "./engine/compile/context.js";
import * as templates from "./templates/index.js";
import * as relayTemplates from "./templates/relay/index.js";
import * as vendors from "./templates/vendors/index.js";
import * as triggers from "./triggers/index.js";
import * as variables from "./variables/index.js";

const KINDS = ["trigger", "placeholder", "variable", "template", "consentSource"];

/** Every built-in plug-in: the definitions among what the indexes export. */
export const PLUGINS = [triggers, variables, templates, vendors, relayTemplates, consent]
  .flatMap((index): unknown[] => Object.values(index))
  .filter((value): value is Plugin => typeof value === "object" && KINDS.some((kind) => kind in (value as object)));
