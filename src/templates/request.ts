import type { ParamsOf, TemplateOf } from "../definitions/types.js";
import { shared } from "../engine/signals.js";
import { toJson } from "../engine/text.js";
import type { Engine, HandlerContext, Run } from "../engine/types.js";
import { isPresent } from "../manifest/match.js";
import { compileJson } from "./json.js";
import type definition from "./request.definition.js";

type Params = ParamsOf<typeof definition>;

/** A browser refuses beacons and keep-alive requests once 64 KiB of them are under way. */
const KEEPALIVE_BYTES = 60_000;

/** Chromium also drops them, silently, once 256 are under way. Pixels and the site itself need some of those. */
const MOST_IN_A_BURST = 100;
const BURST_TIME = 5000;

/** Counts a request, and tells whether there have been too many of late. */
function isCrowded(engine: Engine): boolean {
  const burst = shared(engine, "requests", () => ({ began: 0, count: 0 }));
  if (Date.now() - burst.began > BURST_TIME) Object.assign(burst, { began: Date.now(), count: 0 });
  return ++burst.count > MOST_IN_A_BURST;
}

/** Sends JSON so that it outlives the page. What the browser will not take that way goes as a plain request. */
export async function sendJson(engine: Engine, { url, body, method = "POST", headers }: Params): Promise<void> {
  const { window } = engine.host;
  const text = /^(GET|HEAD)$/i.test(method) ? undefined : toJson(body ?? {});
  if (!url) throw Error("A request needs an address");

  if (!headers && /^POST$/i.test(method)) {
    // As text/plain, it needs no preflight.
    if (!isCrowded(engine) && window?.navigator.sendBeacon?.(url, text)) return;
    await (window ?? globalThis).fetch(url, { method, body: text, mode: "no-cors", credentials: "include" });
    return;
  }
  const underWay = shared(engine, "keepalive", () => ({ bytes: 0 }));
  const { size } = new Blob([text ?? ""]);
  const keepalive = underWay.bytes + size < KEEPALIVE_BYTES && !isCrowded(engine);
  const all = new Headers(Object.entries(headers ?? {}).filter(([, value]) => isPresent(value)));
  if (text && !all.has("content-type")) all.set("content-type", "application/json");
  underWay.bytes += size;
  try {
    const init = { method, body: text, headers: Object.fromEntries(all), keepalive };
    const { ok, status } = await (window ?? globalThis).fetch(url, init);
    if (!ok) throw Error(`The request was answered with ${status}`);
  } finally {
    underWay.bytes -= size;
  }
}

export const runRequest = ({ params }: HandlerContext<Params>, { engine }: Run): Promise<void> =>
  sendJson(engine, params);

export const requestTemplate: TemplateOf<typeof definition> = {
  template: "request",
  runOn: ["browser", "server", "relay"],
  required: ["url"],
  addresses: { url: { kind: "request" } },
  params: { body: compileJson },
  run: runRequest,
};
