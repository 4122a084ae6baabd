import { listenTo } from "../engine/signals.js";
import type { Engine } from "../engine/types.js";

/**
 * Hears each new value of a consent cookie, and gives the function that looks at it. The choice may have been made in
 * another tab, or while this page was in the back-forward cache, so it looks before any tag could fire.
 */
export function followValue(engine: Engine, name: string, hear: (value?: string) => void, first?: string): () => void {
  const { host, on } = engine;
  let known = first;
  const look = (): void => {
    const value = host.cookie?.(name);
    if (value === known) return;
    known = value;
    hear(value);
  };
  for (const channel of ["occurrence", "navigation", "state.**"]) on(channel, look);
  on("dispose", listenTo(host.window, "pageshow", look));
  return look;
}
