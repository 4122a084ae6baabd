import type { TemplateType } from "../engine/compile/context.js";
import type { Engine, HandlerContext, Run } from "../engine/types.js";

export interface PixelParams {
  url: string;
  keepalive?: boolean;
}

/** Requests an address as an image. A page that is hidden may be gone before one is sent, so it uses `fetch`. */
export function sendPixel({ host: { window } }: Engine, url: string, keepalive?: boolean): Promise<unknown> {
  if (!window || !url) throw Error("A pixel needs a browser and an address");
  if (keepalive || window.document.hidden || window.event?.type === "pagehide") {
    return window.fetch(url, { mode: "no-cors", credentials: "include", keepalive: true });
  }
  return new Promise((done) => {
    const image = new window.Image();
    // Collectors often answer with no image at all, so an error tells nothing.
    image.onload = image.onerror = done;
    image.src = url;
  });
}

export const runPixel = ({ params }: HandlerContext<PixelParams>, { engine }: Run): Promise<unknown> =>
  sendPixel(engine, params.url, params.keepalive);

export const pixelTemplate: TemplateType = { template: "pixel", required: ["url"], run: runPixel };
