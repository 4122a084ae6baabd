import { later } from "./signals.js";
import type { Engine } from "./types.js";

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
