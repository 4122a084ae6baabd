import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { needPreviousPage } from "../../engine/compile/triggers.js";
import { eventId, shared } from "../../engine/signals.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { followTags, isInRules, isNewView, mayViewHere, queueRevocably } from "./following.js";
import { globalsOf, loadLibrary, stopLoading } from "./library.js";
import type definition from "./linkedin.definition.js";
import { merged, needed } from "./params.js";

const LINKEDIN_URL = "https://snap.licdn.com/li.lms-analytics/insight.min.js";

type Params = ParamsOf<typeof definition>;

interface Globals {
  _linkedin_data_partner_ids?: string[];
  _wait_for_lintrk?: boolean;
  lintrk?: { (action: string, data?: object): void; q?: unknown[] };
}

/** The library sends a page view as it starts, and has no call for a change of consent. */
export function runLinkedIn({ params, event, page }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const id = needed(params.id, "id");
  const isConversion = "conversionId" in params;
  if (!isConversion && !isInRules(run)) return;
  const globals = globalsOf<Globals>(run);
  const own = shared(run.engine.core, "linkedin", () => ({
    q: [] as unknown[],
    isOurs: !globals.lintrk,
    isAsked: false,
  }));
  const { q } = own;
  globals._linkedin_data_partner_ids ??= [];
  if (!globals._linkedin_data_partner_ids.includes(id)) globals._linkedin_data_partner_ids.push(id);
  globals.lintrk ??= Object.assign((...call: unknown[]) => q.push(call), { q });
  followTags(run, "linkedin", (standing) => {
    // This holds back the page view of a library that has yet to start.
    if (own.isOurs) globals._wait_for_lintrk = standing !== "wanted";
    if (standing !== "withdrawn") return;
    q.length = 0;
    if (stopLoading(run, "linkedin") && own.isOurs) own.isAsked = false;
  });

  const isView = (!isConversion || !own.isAsked) && isNewView(run, "linkedin", page);
  const unread = (): unknown[] | undefined => (globals.lintrk?.q === q ? q : undefined);
  if (isConversion) {
    const conversion_id = Number(needed(params.conversionId, "conversionId"));
    globals.lintrk("track", merged({ conversion_id, event_id: params.eventId ?? (event && eventId(event)) }));
  } else if (isView && own.isAsked) queueRevocably(run, unread, () => globals.lintrk?.("track"), mayViewHere);
  own.isAsked = true;
  return loadLibrary(run, "linkedin", params.url ?? LINKEDIN_URL);
}

export const linkedInTemplate: TemplateOf<typeof definition> = {
  template: "linkedIn",
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["id"],
  addresses: { url: { kind: "script", default: LINKEDIN_URL } },
  needs: needPreviousPage,
  run: runLinkedIn,
};
