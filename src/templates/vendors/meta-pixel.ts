import { equal } from "../../data-layer/values.js";
import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { eventId, shared } from "../../engine/signals.js";
import { toText } from "../../engine/text.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { chosenEcommerce } from "./ecommerce.js";
import { followConsent, globalsOf, loadLibrary } from "./library.js";
import { isMetaStandard, metaData, metaEventName } from "./meta-events.js";
import type definition from "./meta-pixel.definition.js";
import { merged, mergedIfAny, needed } from "./params.js";

const META_URL = "https://connect.facebook.net/en_US/fbevents.js";

type Params = ParamsOf<typeof definition>;

interface Fbq {
  (...command: unknown[]): void;
  queue?: ArrayLike<unknown>[];
  /** These two come with the library. */
  callMethod?(...command: unknown[]): void;
  getState?(): { pixels: { id: string }[] };
}

function openFbq(run: Run, { autoPageViews }: Params): Fbq {
  const globals = globalsOf<{ fbq?: Fbq; _fbq?: Fbq }>(run);
  if (!globals.fbq) {
    const fbq: Fbq = (...command) => (fbq.callMethod ? fbq.callMethod(...command) : fbq.queue?.push(command));
    // Left alone, the library sends its own PageView on each navigation, and drops any but the first of ours.
    const pageViews = !autoPageViews && { disablePushState: true, allowDuplicatePageViews: true };
    globals.fbq = Object.assign(fbq, { push: fbq, loaded: true, version: "2.0", queue: [] }, pageViews);
    globals._fbq ??= fbq;
  }
  return globals.fbq;
}

/** Every pixel on the page, also those that the site started itself, with the user data that we last gave it. */
function pixelsOf(run: Run, fbq: Fbq): Map<string, unknown> {
  const pixels = shared(run.engine.core, "meta pixels", () => new Map<string, unknown>());
  const started = fbq.getState?.().pixels.map(({ id }) => id) ?? [];
  const queued = fbq.queue?.filter((command) => command[0] === "init").map((command) => toText(command[1])) ?? [];
  for (const id of [...started, ...queued]) pixels.set(id, pixels.get(id));
  return pixels;
}

function initPixel(fbq: Fbq, pixels: Map<string, unknown>, id: string, params: Params): void {
  const userData = mergedIfAny(params.userData);
  const hasNews = userData && params.updateUserData !== false && !equal(userData, pixels.get(id));
  if (pixels.has(id) && !hasNews) return;
  if (params.autoConfig === false) fbq("set", "autoConfig", false, id);
  fbq("init", id, ...(userData ? [{ ...userData }] : []));
  pixels.set(id, userData);
}

export function runMetaPixel({ params, event }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const { url = META_URL, limitedDataUse } = params;
  const ids = needed(params.pixelId, "pixelId").split(/\s*,\s*/);
  const given = "event" in params ? needed(params.event, "event") : event?.name;
  const name = given && params.mapEvent === false ? given : metaEventName(given);
  const data = merged(metaData(chosenEcommerce(params.ecommerce, event)), params.data);
  const eventID = toText(params.eventId) || (event && eventId(event));
  const call = [name, data, merged({ eventID })];
  const fbq = openFbq(run, params);
  const pixels = pixelsOf(run, fbq);

  followConsent(run, "meta", (granted) => {
    // The library stops reading its queue at a `revoke`, and would never come to the `grant`.
    const revoked = fbq.queue?.findIndex((command) => command[1] === "revoke") ?? -1;
    if (revoked >= 0) fbq.queue?.splice(revoked, 1);
    fbq("consent", granted ? "grant" : "revoke");
  });
  if (limitedDataUse)
    fbq("dataProcessingOptions", ["LDU"], Number(limitedDataUse.country ?? 0), Number(limitedDataUse.state ?? 0));
  for (const id of ids) initPixel(fbq, pixels, id, params);
  const kind = isMetaStandard(name) ? "" : "Custom";
  // `track` goes to every pixel on the page.
  if (pixels.size === 1) fbq(`track${kind}`, ...call);
  else for (const id of ids) fbq(`trackSingle${kind}`, id, ...call);
  return fbq.callMethod ? undefined : loadLibrary(run, "meta", url);
}

export const metaPixelTemplate: TemplateOf<typeof definition> = {
  template: "metaPixel",
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["pixelId"],
  addresses: { url: { kind: "script", default: META_URL } },
  run: runMetaPixel,
};
