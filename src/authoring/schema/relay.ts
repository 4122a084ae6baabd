import { z } from "zod";
import type { Manifest } from "../../manifest/types.js";
import type { Report, TemplateDefinition } from "./definition.js";
import { text } from "./values.js";

export const RELAY_TEMPLATES: TemplateDefinition[] = [];

/** The keys under the manifest's `relay`. */
export const relaySettings = z.object({ url: text.optional().describe("Where the container sends events.") });

/** The relay's own checks. Places start at the top of the manifest, and a tag with a wrong key is a hole in `tags`. */
export function checkRelay(_manifest: Manifest, _report: Report): void {}
