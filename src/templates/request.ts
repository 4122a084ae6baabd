import type { TemplateType } from "../engine/compile/context.js";
import { shared } from "../engine/signals.js";
import { toJson } from "../engine/text.js";
import type { Engine, HandlerContext, Run } from "../engine/types.js";

export interface RequestParams {
  url: string;
  body?: unknown;
  method?: string;
  headers?: Record<string, string>;
}

/** A browser refuses beacons and keep-alive requests once 64 KiB of them are under way. */
const KEEPALIVE_BYTES = 60_000;

/** Sends JSON so that it outlives the page. What the browser will not take that way goes as a plain request. */
export async function sendJson(engine: Engine, { url, body, method = "POST", headers }: RequestParams): Promise<void> {
  const { window } = engine.host;
  const text = /^(GET|HEAD)$/i.test(method) ? undefined : toJson(body ?? {});
  if (!url) throw Error("A request needs an address");

  if (!headers && method === "POST") {
    // As text/plain, it needs no preflight.
    if (window?.navigator.sendBeacon?.(url, text)) return;
    await (window ?? globalThis).fetch(url, { method, body: text, mode: "no-cors", credentials: "include" });
    return;
  }
  const underWay = shared(engine, "keepalive", () => ({ bytes: 0 }));
  const { size } = new Blob([text ?? ""]);
  const keepalive = underWay.bytes + size < KEEPALIVE_BYTES;
  const all = new Headers(headers);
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

export const runRequest = ({ params }: HandlerContext<RequestParams>, { engine }: Run): Promise<void> =>
  sendJson(engine, params);

export const requestTemplate: TemplateType = { template: "request", required: ["url"], run: runRequest };
