import type { Branch } from "../../data-layer/values.js";
import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { shared } from "../../engine/signals.js";
import { toText } from "../../engine/text.js";
import type { Engine, HandlerContext, Run } from "../../engine/types.js";
import { sendJson } from "../request.js";
import { followConsent, withQuery } from "./library.js";
import { merged, nameOf, needed } from "./params.js";
import type definition from "./piano.definition.js";
import { pianoName, pianoProperties } from "./piano-properties.js";
import { setSiteCookie } from "./site-cookie.js";

type Params = ParamsOf<typeof definition>;

/** Piano's own lifetime for a visitor's id: thirteen months from the first visit. */
const VISITOR_DAYS = 395;

/** The id in the cookie that Piano's own script keeps, so that visitors stay the same when a site drops that script. */
function visitorOf(engine: Engine, domain?: string): string {
  const { host } = engine;
  const stored = /"browserId":"([^"]+)"/.exec(host.cookie?.("_pcid") ?? "")?.[1];
  if (stored) return stored;
  const browserId = shared(engine.core, "piano visitor", () =>
    Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => (byte % 36).toString(36)).join(""),
  );
  setSiteCookie(engine, "_pcid", JSON.stringify({ browserId }), VISITOR_DAYS, { domain });
  return browserId;
}

export function runPiano({ params, event, page }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const { engine, tag } = run;
  const { window } = engine.host;
  const site = needed(params.site, "site");
  const kept = shared(engine.core, `piano ${site}`, (): { persistent: Branch[]; next: Branch[] } => ({
    persistent: [],
    next: [],
  }));
  const checked = (given: unknown): Branch =>
    pianoProperties(merged(given), (problem) => engine.core.report(Error(problem), tag.id, event));
  /** A later property replaces an earlier one of its name, whatever their types. */
  const overlaid = (layers: Branch[]): Branch =>
    Object.fromEntries(new Map(layers.flatMap(Object.entries).map((entry) => [pianoName(entry[0]), entry])).values());

  followConsent(run, `piano ${site}`, () => Object.assign(kept, { persistent: [], next: [] }));
  kept.persistent = [overlaid([...kept.persistent, checked(params.persistent)])];
  kept.next = [overlaid([...kept.next, checked(params.data)])];
  if (params.event === false) return;

  const name = "event" in params ? needed(params.event, "event") : (nameOf(event) ?? "page.display");
  const automatic = merged({
    event_collection_platform: "api",
    event_collection_version: "2",
    device_timestamp_utc: (event?.timestamp ?? Date.now()) / 1000,
    event_url_full: page.url.replace(/[?#].*/s, ""),
    previous_url: window?.document.referrer,
    page_title_html: window?.document.title,
  });
  const data = overlaid([automatic, ...kept.persistent, ...kept.next.splice(0)]);
  const idclient = toText(params.visitorId) || visitorOf(engine, params.cookieDomain);
  return sendJson(engine, { url: withQuery(params.url, { s: site, idclient }), body: { events: [{ name, data }] } });
}

export const pianoTemplate: TemplateOf<typeof definition> = {
  template: "piano",
  consent: ["analytics_storage"],
  uses: ["cookies"],
  required: ["url", "site"],
  addresses: { url: { kind: "endpoint" } },
  run: runPiano,
};
