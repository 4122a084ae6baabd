import type { Store } from "../../data-layer/types.js";
import type { Recorder } from "../explain/recorder.js";

/** The keys of a scenario's step that give what tags read from the browser. */
export type Input = "cookies" | "storage" | "sessionStorage" | "variables";

export interface InputListener {
  read(input: Input, name: string, value: unknown): void;
  /** The container wrote it, and so will a replay. */
  written(input: Input, name: string, value: unknown): void;
}

/** Tells of each cookie, stored item and outside variable that the container reads. Nothing else of the visitor's is saved. */
export function watchInputs({ engine: { host }, hooks }: Recorder, { read, written }: InputListener): void {
  const { cookie, setCookie, storage } = host;
  const noted = <T>(input: Input, name: string, value: T): T => {
    read(input, name, value);
    return value;
  };
  hooks.push({ variable: (name, value) => read("variables", name, value) });
  if (cookie && setCookie) {
    host.cookie = (name) => noted("cookies", name, cookie(name));
    host.setCookie = (name, value, options) => {
      setCookie(name, value, options);
      written("cookies", name, value);
    };
  }
  host.storage = (area): Store | undefined => {
    const store = storage?.(area);
    const input = area === "local" ? "storage" : "sessionStorage";
    return (
      store && {
        length: store.length,
        key: (index) => store.key(index),
        getItem: (name) => noted(input, name, store.getItem(name)),
        removeItem: (name) => store.removeItem(name),
        setItem(name, value) {
          store.setItem(name, value);
          written(input, name, value);
        },
      }
    );
  };
}
