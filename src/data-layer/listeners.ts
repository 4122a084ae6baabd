import { channelsForPath, channelsOf, keysOf } from "./channels.js";
import type { Core, DataEvent, DataLayer, Listener, Stop } from "./types.js";
import { copy, equal, isBranch, read } from "./values.js";

type Listeners = Pick<DataLayer, "listen" | "unlisten" | "change">;
type Handler = Listener<never>;
type On = (channel: string, hear: (event: never) => void) => void;

/** `listen`, `change` and `unlisten`. A handler's fault is reported and stops no other. */
export function createListeners(core: Core, events: DataEvent[]): Listeners {
  /** Each live subscription, which is the function that ends it, with its handler. */
  const live = new Map<Stop, Handler>();

  const subscribe = (handler: Handler, start: (on: On, call: Listener<unknown>) => void): Stop => {
    const stops: Stop[] = [];
    const stop = (): void => {
      live.delete(stop);
      for (const off of stops) off();
    };
    const on: On = (channel, hear) => {
      if (!live.has(stop)) return;
      core.bus.on(channel, hear as Listener<unknown>);
      stops.push(() => core.bus.off(channel, hear as Listener<unknown>));
    };
    live.set(stop, handler);
    core.guard(() =>
      start(on, (value) => {
        const result = live.has(stop) && core.guard(() => handler(value as never));
        if (result === true) stop();
      }),
    );
    return stop;
  };

  return {
    listen: (names: string | string[], historical: boolean | Handler, handler?: Handler) =>
      subscribe(handler ?? (historical as Handler), (on, call) =>
        // As a task of its own, it meets each event once: either in the log or live.
        core.queue(() => {
          const wanted = [names].flat().map((name) => `event.${name}`);
          const seen = new Set<string>();
          const hear = (channel: string, event: DataEvent): void => {
            if (seen.add(channel).size < new Set(wanted).size) return;
            seen.clear();
            call(event);
          };
          for (const channel of wanted) on(channel, (event) => hear(channel, event as DataEvent));
          for (const event of historical === false ? [] : events) {
            for (const channel of channelsOf(`event.${event.name}`)) if (wanted.includes(channel)) hear(channel, event);
          }
        }),
      ),

    change: (path: string, onlyOnChanges: boolean | Handler, handler?: Handler) =>
      subscribe(handler ?? (onlyOnChanges as Handler), (on, call) => {
        const keys = keysOf(path);
        const look = (): unknown => {
          const value = read(core.state, keys);
          // A wildcard matches what is inside a branch, and not a value in the branch's place.
          return path.endsWith("*") && !isBranch(value) ? undefined : value;
        };
        let known = onlyOnChanges === true ? copy(look()) : undefined;
        const compare = (): void => {
          const value = look();
          if (equal(value, known)) return;
          known = copy(value);
          call(copy(value));
        };
        for (const channel of channelsForPath(path)) on(channel, compare);
        compare();
      }),

    unlisten(...given: unknown[]) {
      for (const [stop, handler] of live) if (given.includes(stop) || given.includes(handler)) stop();
    },
  };
}
