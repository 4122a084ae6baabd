import { guarded } from "../run.js";
import { addressFor } from "./contact.js";
import type { WebApi } from "./types.js";

export const sendPixelApi: WebApi = (sandbox) => (address: unknown, onLoad: unknown, onFailure: unknown) => {
  const url = addressFor(sandbox, "send_pixel", address);
  if (!url) return;
  const image = new sandbox.window.Image();
  image.onload = () => void guarded(sandbox, onLoad)();
  image.onerror = () => void guarded(sandbox, onFailure)();
  image.src = url;
};
