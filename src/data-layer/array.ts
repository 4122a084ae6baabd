import { applyPush, commandOf } from "./pushes.js";
import type { Core, LiveDataLayer } from "./types.js";

type Globals = Window & Record<string, unknown>;

/** What a page queued before the container arrived: the arguments of a `_ddm` call, or an item of the array. */
export interface Queued {
  message: unknown;
  isEvent?: unknown;
  apply(): void;
}

/** Starts to read a window's array, and returns what it already holds. */
export type ArrayReader = (window: Window, dataLayer: LiveDataLayer) => Queued[];

/** The messages that Tagwright itself has pushed. No container reads them back. */
type OwnPushes = { ownPushes?: WeakSet<object> };

/** Pushes a message for other readers of the array, such as Google's own scripts. */
export function pushOwn(window: Window, core: Core, name: string, message: object): void {
  const globals = window as Globals;
  const shared: OwnPushes = core.shared;
  shared.ownPushes ??= new WeakSet();
  shared.ownPushes.add(message);
  globals[name] ??= [];
  (globals[name] as unknown[]).push(message);
}

/** Feeds the data layer from `window[name]`, once however many containers ask. */
export const readArray =
  (name: string): ArrayReader =>
  (window, dataLayer) => {
    const { core } = dataLayer;
    const globals = window as Globals;
    const unread: unknown[] = [];
    const wrapped = new WeakSet();
    let array: unknown[] = [];
    /** What the page has under that name, which may be no array at all. */
    let current: unknown;
    if (core.shared[`array ${name}`]) return [];
    core.shared[`array ${name}`] = true;

    const apply = (message: unknown): void => {
      if (!(core.shared as OwnPushes).ownPushes?.has(message as object))
        core.queue(() => applyPush(dataLayer, message));
    };

    /** Moves on to the page's current array, and returns the items that are new to us. */
    const adopt = (next: unknown): unknown[] => {
      current = next;
      if (!Array.isArray(next) || wrapped.has(next)) return [];
      const known = new Set(array);
      array = next;
      wrapped.add(next);
      const { push } = next;
      next.push = (...messages) => {
        // Noted first: another reader, further in, may push again before it returns.
        unread.push(...messages);
        const length = push.apply(next, messages);
        while (unread.length) apply(unread.shift());
        return length;
      };
      return next.filter((message) => !known.has(message));
    };
    const follow = (next: unknown): void => adopt(next).forEach(apply);

    globals[name] ??= [];
    const earlier = adopt(globals[name]);
    // An array declared with `var` cannot get a setter, so a new one is looked for at a few telling moments.
    if (!Reflect.defineProperty(window, name, { get: () => current, set: follow, configurable: true })) {
      const look = (): void => follow(globals[name]);
      core.bus.on("step", look);
      for (const type of ["DOMContentLoaded", "load", "click", "pagehide"]) window.addEventListener(type, look);
    }

    return earlier.map((message) => ({
      message,
      isEvent: core.guard(() => (message as { event?: unknown } | null)?.event || commandOf(message)[0] === "event"),
      apply: () => apply(message),
    }));
  };
