import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { eventId } from "../../engine/signals.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { globalsOf, loadLibrary } from "./library.js";
import type definition from "./linkedin.definition.js";
import { merged, needed } from "./params.js";

const LINKEDIN_URL = "https://snap.licdn.com/li.lms-analytics/insight.min.js";

type Params = ParamsOf<typeof definition>;

interface Globals {
  _linkedin_data_partner_ids?: string[];
  lintrk?: (action: string, data: object) => void;
}

/** The library sends a page view as it loads, and has no call for a change of consent. */
export function runLinkedIn({ params, event }: HandlerContext<Params>, run: Run): Promise<void> {
  const id = needed(params.id, "id");
  const globals = globalsOf<Globals>(run);
  const q: unknown[] = [];
  globals._linkedin_data_partner_ids ??= [];
  if (!globals._linkedin_data_partner_ids.includes(id)) globals._linkedin_data_partner_ids.push(id);
  globals.lintrk ??= Object.assign((...call: unknown[]) => q.push(call), { q });
  if ("conversionId" in params) {
    const conversion_id = Number(needed(params.conversionId, "conversionId"));
    globals.lintrk("track", merged({ conversion_id, event_id: params.eventId ?? (event && eventId(event)) }));
  }
  return loadLibrary(run, "linkedin", params.url ?? LINKEDIN_URL);
}

export const linkedInTemplate: TemplateOf<typeof definition> = {
  template: "linkedIn",
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["id"],
  addresses: { url: { kind: "script", default: LINKEDIN_URL } },
  run: runLinkedIn,
};
