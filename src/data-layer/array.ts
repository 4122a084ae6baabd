import { applyPush, commandOf, copyPush } from "./pushes.js";
import type { Core, LiveDataLayer, PageState } from "./types.js";

type Globals = Window & Record<string, unknown>;

/** What a page queued before the container arrived: the arguments of a `_ddm` call, or an item of the array. */
export interface Queued {
  message?: unknown;
  isEvent?(message: unknown): unknown;
  apply(message: unknown): void;
  /** The page on which it was queued, and its place among all that was, where the snippet has noted those. */
  page?: PageState;
  order?: number;
}

/** Starts to read a window's array, and returns what it already holds. */
export type ArrayReader = (window: Window, dataLayer: LiveDataLayer) => Queued[];

/** The messages that Tagwright itself has pushed. No container reads them back. */
export type OwnPushes = { ownPushes?: WeakSet<object> };

/** Pushes a message for other readers of the array, such as Google's own scripts. */
export function pushOwn(window: Window, core: Core, name: string, message: object): void {
  const globals = window as Globals;
  const shared: OwnPushes = core.shared;
  shared.ownPushes ??= new WeakSet();
  shared.ownPushes.add(message);
  globals[name] ??= [];
  (globals[name] as unknown[]).push(message);
}

const isEvent = (message: unknown): unknown =>
  (message as { event?: unknown } | null)?.event || commandOf(message)[0] === "event";

/** Feeds the data layer from `window[name]`, once however many containers ask. `take` gets later pushes in its place. */
export const readArray =
  (name: string, take?: (message: unknown) => void): ArrayReader =>
  (window, dataLayer) => {
    const { core } = dataLayer;
    const globals = window as Globals;
    const unread: unknown[] = [];
    const wrapped = new WeakSet();
    let array: unknown[] = [];
    /** What the page has under that name, which may be no array at all. */
    let current: unknown;
    /** The array that is taking a push right now, with the first of its messages. */
    let passing: [array: unknown, message: unknown] | undefined;
    if (core.shared[`array ${name}`]) return [];
    core.shared[`array ${name}`] = true;

    const apply = (message: unknown): void => {
      if ((core.shared as OwnPushes).ownPushes?.has(message as object)) return;
      core.guard(() => {
        if (take) return take(message);
        const pushed = copyPush(message);
        core.queue(() => applyPush(dataLayer, pushed));
      });
    };

    /** Moves on to the page's current array, and returns the items that are new to us. */
    const adopt = (next: unknown): unknown[] => {
      current = next;
      if (!Array.isArray(next) || wrapped.has(next)) return [];
      const known = new Set(array);
      array = next;
      wrapped.add(next);
      const { push } = next;
      // A frozen array takes no new method, and no more items either.
      Reflect.set(next, "push", (...messages: unknown[]) => {
        // Noted first: another reader, further in, may push again before it returns.
        // Behind a proxy of an earlier array, these very messages come by a second time.
        const outer = passing;
        if (!outer || outer[0] === next || outer[1] !== messages[0]) unread.push(...messages);
        passing = [next, messages[0]];
        try {
          return push.apply(next, messages);
        } finally {
          passing = outer;
          while (unread.length) apply(unread.shift());
        }
      });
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

    return earlier.map((message) => ({ message, isEvent, apply }));
  };
