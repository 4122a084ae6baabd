import { guarded } from "../run.js";
import { addressFor } from "./contact.js";
import type { WebApi } from "./types.js";

export const injectHiddenIframeApi: WebApi = (sandbox) => (address: unknown, onLoad: unknown) => {
  const url = addressFor(sandbox, "inject_hidden_iframe", address);
  if (!url) return;
  const { document } = sandbox.window;
  const frame = document.createElement("iframe");
  frame.style.display = "none";
  frame.onload = () => void guarded(sandbox, onLoad)();
  frame.src = url;
  (document.body ?? document.head).append(frame);
};
