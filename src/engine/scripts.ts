import { later } from "./signals.js";
import type { Engine } from "./types.js";

/**
 * The type that a script is given once it has started. A router that restores a copy of the page runs the copy's
 * scripts, but no browser runs one of this type.
 */
export const SPENT = "text/x-ran";

/** Has the host load a script, and gives up waiting for it after a time. */
export const loadScript = (
  engine: Engine,
  url: string,
  timeout = 10_000,
  attributes?: Record<string, string>,
): Promise<void> =>
  new Promise((resolve, reject) => {
    const loading = engine.host.loadScript?.(url, attributes);
    if (!loading) throw Error("Scripts need a browser");
    const stopTimer = later(engine, timeout, () => reject(Error(`Timed out: ${url}`)));
    loading.then(resolve, reject).then(stopTimer);
  });
