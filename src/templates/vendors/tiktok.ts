import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import { eventId } from "../../engine/signals.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { basketOf, chosenEcommerce } from "./ecommerce.js";
import { followConsent, globalsOf, isFirst, isRequested, loadLibrary, withQuery } from "./library.js";
import { metaEventName } from "./meta-events.js";
import { merged, mergedIfAny, needed } from "./params.js";
import type definition from "./tiktok.definition.js";

const TIKTOK_URL = "https://analytics.tiktok.com/i18n/pixel/events.js";

type Params = ParamsOf<typeof definition>;

const METHODS = ["page", "track", "identify", "grantConsent", "revokeConsent"] as const;

type Pixel = Record<(typeof METHODS)[number], (...args: unknown[]) => void>;

/** By pixel id, the library looks for a queue in `_i`, a start time in `_t` and options in `_o`. */
interface Ttq extends Pixel {
  instance(id: string): Pixel;
  _i?: Record<string, Pixel>;
  _t?: Record<string, number>;
  _o?: Record<string, object>;
}

/** An array that notes each call until the library comes. */
function createQueue(): Pixel {
  const queue: unknown[] = [];
  const methods = METHODS.map((name) => [name, (...args: unknown[]) => queue.push([name, ...args])]);
  return Object.assign(queue, Object.fromEntries(methods));
}

export function runTikTok({ params, event }: HandlerContext<Params>, run: Run): Promise<void> | undefined {
  const { url = TIKTOK_URL } = params;
  const id = needed(params.pixelId, "pixelId");
  // TikTok's standard events have Meta's names.
  const name = metaEventName("event" in params ? needed(params.event, "event") : event?.name);
  const globals = globalsOf<{ ttq: Ttq; TiktokAnalyticsObject?: string }>(run);
  globals.TiktokAnalyticsObject ??= "ttq";
  globals.ttq ??= Object.assign(createQueue(), { instance: (pixel: string) => globals.ttq._i?.[pixel] as Pixel });
  const { ttq } = globals;
  const isNew = isFirst(run, `tiktok ${id}`) && !ttq._i?.[id];
  if (isNew) {
    ttq._i = Object.assign(ttq._i ?? {}, { [id]: Object.assign(createQueue(), { _u: url }) });
    ttq._t = Object.assign(ttq._t ?? {}, { [id]: Date.now() });
    ttq._o = Object.assign(ttq._o ?? {}, { [id]: {} });
  }
  followConsent(run, "tiktok", (granted) => globals.ttq[granted ? "grantConsent" : "revokeConsent"]());

  const { value, currency, orderId, searchTerm, items } = basketOf(chosenEcommerce(params.ecommerce, event));
  const contents = items?.map(({ id, name, quantity, price }) =>
    merged({ content_id: id, content_name: name, quantity, price }),
  );
  const ecommerce = {
    value,
    currency,
    order_id: orderId,
    query: searchTerm,
    contents,
    content_type: items && "product",
  };
  const userData = mergedIfAny(params.userData);
  const pixel = ttq.instance(id);
  if (userData) pixel.identify(userData);
  if (name === "PageView") pixel.page();
  else
    pixel.track(
      name,
      merged(ecommerce, params.data),
      merged({ event_id: params.eventId ?? (event && eventId(event)) }),
    );
  if (!isNew && !isRequested(run, `tiktok ${id}`)) return;
  return loadLibrary(run, `tiktok ${id}`, withQuery(url, { sdkid: id, lib: "ttq" }));
}

export const tikTokTemplate: TemplateOf<typeof definition> = {
  template: "tikTok",
  consent: ["ad_storage"],
  uses: ["scripts"],
  required: ["pixelId"],
  addresses: { url: { kind: "script", default: TIKTOK_URL } },
  run: runTikTok,
};
