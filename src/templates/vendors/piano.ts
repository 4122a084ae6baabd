import { type Branch, isPlain } from "../../data-layer/values.js";
import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { needPreviousPage } from "../../engine/compile/triggers.js";
import { shared } from "../../engine/signals.js";
import { toText } from "../../engine/text.js";
import type { Engine, HandlerContext, Run } from "../../engine/types.js";
import { sendJson } from "../request.js";
import { followTags } from "./following.js";
import { withQuery } from "./library.js";
import { merged, nameOf, needed } from "./params.js";
import type definition from "./piano.definition.js";
import { pianoName, pianoProperties } from "./piano-properties.js";
import { storedPianoVisitor } from "./piano-visitor.js";
import { setSiteCookie } from "./site-cookie.js";

type Params = ParamsOf<typeof definition>;

/** Piano's own lifetime for a visitor's id: thirteen months from the first visit. */
const VISITOR_DAYS = 395;

/** The id in the cookies that Piano's own script keeps, so that visitors stay the same when a site drops that script. */
function visitorOf(engine: Engine, domain?: string): string {
  const stored = storedPianoVisitor((name) => engine.host.cookie?.(name));
  if (stored) return stored;
  const browserId = shared(engine.core, "piano visitor", () =>
    Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => (byte % 36).toString(36)).join(""),
  );
  setSiteCookie(engine, "_pcid", JSON.stringify({ browserId }), VISITOR_DAYS, { domain });
  return browserId;
}

const userIdIn = (properties: Branch): unknown =>
  Object.entries(properties).find(([key]) => pianoName(key) === "user_id")?.[1];

/** When a tag names `user_id` with another value or none, the `user_` properties that were kept are someone else's. */
function withoutLastUser(kept: Branch, written: unknown, now: Branch): Branch {
  const names = [written].flat().filter(isPlain).flatMap(Object.keys);
  const isNamed = userIdIn(now) || names.some((key) => /^user(_id)?$/i.test(pianoName(key)));
  if (!isNamed || !userIdIn(kept) || `${userIdIn(kept)}` === `${userIdIn(now)}`) return kept;
  return Object.fromEntries(Object.entries(kept).filter(([key]) => !pianoName(key).startsWith("user_")));
}

/** Piano's own script sends a page's address without its query and hash. */
const bare = (url?: string): string | undefined => url?.replace(/[?#].*/s, "");

export function runPiano({ params, event, page }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const { engine, tag } = run;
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

  followTags(run, `piano ${site}`, (standing) => {
    if (standing === "withdrawn") Object.assign(kept, { persistent: [], next: [] });
  });
  const persistent = checked(params.persistent);
  const staying = kept.persistent.map((earlier) => withoutLastUser(earlier, params.persistent, persistent));
  kept.persistent = [overlaid([...staying, persistent])];
  kept.next = [overlaid([...kept.next, checked(params.data)])];
  if (params.event === false) return;

  const name = "event" in params ? needed(params.event, "event") : (nameOf(event) ?? "page.display");
  const automatic = merged({
    event_collection_platform: "api",
    event_collection_version: "2",
    device_timestamp_utc: (event?.timestamp ?? Date.now()) / 1000,
    event_url_full: bare(page.url),
    previous_url: page.previous === engine.host.referrer?.() ? page.previous : bare(page.previous),
    page_title_html: page.title,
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
  needs: needPreviousPage,
  run: runPiano,
};
