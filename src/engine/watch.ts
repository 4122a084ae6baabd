import { stopAll } from "./life.js";
import type { Watch } from "./types.js";

export const watchChannels =
  (channels: string[]): Watch =>
  ({ engine }, wake) =>
    stopAll(channels.map((channel) => engine.on(channel, wake)));

/** Cookies and storage announce no change in their own tab, so one timer runs while any tag waits for one. */
export const watchStored: Watch = ({ engine }, wake) =>
  engine.on("stored", wake, () => {
    if (!engine.host.window) return;
    const timer = setInterval(() => engine.step(() => engine.emit("stored")), 500);
    return () => clearInterval(timer);
  });

export const watchAll =
  (watches: Watch[]): Watch =>
  (scope, wake) =>
    stopAll(watches.map((watch) => watch(scope, wake)));
