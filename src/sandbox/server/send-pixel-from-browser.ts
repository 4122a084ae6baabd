import { demand, text } from "../run.js";
import type { ServerApi } from "./host.js";

export const sendPixelFromBrowserApi: ServerApi = (sandbox) => (url: unknown) => {
  const address = text(url);
  demand(sandbox, "send_pixel_from_browser", address);
  return sandbox.server.sendPixel(address);
};
