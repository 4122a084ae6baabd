import { shared } from "../../engine/signals.js";
import { guarded } from "../run.js";
import { addressFor } from "./contact.js";
import type { WebApi } from "./types.js";

/** All callers with one token share a script. Without a token, each call runs the script again. */
export const injectScriptApi: WebApi =
  (sandbox) => (address: unknown, onLoad: unknown, onFailure: unknown, token: unknown) => {
    const { host, core } = sandbox.engine;
    let url = addressFor(sandbox, "inject_script", address);
    if (!url) return;
    if (token) url = shared(core, `script ${token}`, () => url as string);
    else host.forgetScript?.(url);
    // The error is the page's, and not for the template to hold.
    host.loadScript?.(url).then(
      () => guarded(sandbox, onLoad)(),
      () => guarded(sandbox, onFailure)(),
    );
  };
