import type { ParamsOf, TemplateOf } from "../definitions/types.js";
import type { HandlerContext, Run } from "../engine/types.js";
import type definition from "./pixel.definition.js";

type Params = ParamsOf<typeof definition>;

/** Chromium refuses keep-alive requests once 256 are under way, the site's own included. */
const MOST_KEPT_ALIVE = 100;

/** It uses `fetch`, since a browser skips an image that it has seen and cancels one when the visitor leaves. */
export function runPixel({ params: { url, image } }: HandlerContext<Params>, { engine }: Run): unknown {
  const { window } = engine.host;
  if (!window || !url) throw Error("Pixels need a browser and a url");
  if (image) {
    new window.Image().src = url;
    return;
  }
  const counts = engine.shared as { pixels: number };
  counts.pixels ??= 0;
  const keepalive = counts.pixels++ < MOST_KEPT_ALIVE;
  return window
    .fetch(url, { mode: "no-cors", credentials: "include", cache: "no-store", keepalive })
    .finally(() => counts.pixels--);
}

export const pixelTemplate: TemplateOf<typeof definition> = {
  template: "pixel",
  required: ["url"],
  addresses: { url: { kind: "request" } },
  markup: () => "pixel",
  run: runPixel,
};
