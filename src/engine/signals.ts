import type { DataEvent, Stop } from "../data-layer/types.js";
import type { Engine } from "./types.js";

/** The value that an engine keeps under a name, made on first use. */
export function shared<T>({ shared: values }: { shared: Record<string, unknown> }, name: string, make: () => T): T {
  values[name] ??= make();
  return values[name] as T;
}

export const newId = (): string => `${Date.now()}.${Math.floor(Math.random() * 1e15)}`;

/** One id per occurrence, the same for every tag. It is made on demand, since most occurrences never need one. */
export function eventId(event: DataEvent): string {
  event.id ??= newId();
  return event.id;
}

export const createEvent = (name: string, fields?: Partial<DataEvent>): DataEvent => ({
  name,
  timestamp: Date.now(),
  ...fields,
});

/** A step for an occurrence that does not come from the data layer. A page view that is due goes first. */
export function occur(engine: Engine, announce: () => void): void {
  engine.step(() => {
    engine.emit("occurrence");
    announce();
  });
}

/** A timer that `dispose` clears. */
export function later(engine: Engine, delay: number, task: () => void): Stop {
  const timer = setTimeout(() => {
    stop();
    task();
  }, delay);
  const stop = (): void => {
    clearTimeout(timer);
    off();
  };
  const off = engine.on("dispose", stop);
  return stop;
}

/** Adds a DOM listener, and returns how to remove it. */
export function listenTo<E extends Event>(
  target: EventTarget | undefined,
  type: string,
  hear: (event: E) => void,
  capture?: boolean,
): Stop {
  target?.addEventListener(type, hear as EventListener, capture);
  return () => target?.removeEventListener(type, hear as EventListener, capture);
}
