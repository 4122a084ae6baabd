import type { TemplateType } from "../engine/compile/context.js";
import type { HandlerContext, Run } from "../engine/types.js";

export interface PixelParams {
  url: string;
  /** For a site whose policy allows the host under `img-src` only. */
  image?: boolean;
}

/** Chromium refuses keep-alive requests once 256 are under way, the site's own included. */
const MOST_KEPT_ALIVE = 100;

/** It uses `fetch`, since a browser skips an image that it has seen and cancels one when the visitor leaves. */
export function runPixel({ params: { url, image } }: HandlerContext<PixelParams>, { engine }: Run): unknown {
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

export const pixelTemplate: TemplateType = { template: "pixel", required: ["url"], run: runPixel };
