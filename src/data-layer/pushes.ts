import { writeAll } from "./data-layer.js";
import { ERASE, MERGE_BY_INDEX, REPLACE } from "./state.js";
import type { Core, DataEvent, LiveDataLayer } from "./types.js";
import { type Branch, copy, isPlain } from "./values.js";
import { outsideZone } from "./zone.js";

const kindOf = (value: unknown): string => Object.prototype.toString.call(value);

/** gtag pushes its `arguments`; people who copy it by hand push an array. Both are commands. */
export const commandOf = (message: unknown): unknown[] =>
  Array.isArray(message) || kindOf(message) === "[object Arguments]" ? [...(message as unknown[])] : [];

/** A push as it is now, since the page may go on to change it. An instance of a class gives its own fields. */
export function copyPush(message: unknown): unknown {
  const command = commandOf(message);
  if (command.length) return copy(command);
  return kindOf(message) === "[object Object]" ? copy({ ...(message as object) }) : message;
}

/** Delivers a push's event, and calls back once: when its tags have finished, or at the time-out. */
function announce(core: Core, name: unknown, data: Branch, callback: unknown, timeout: unknown): void {
  const waits: unknown[] = [];
  core.publish(name ? ({ name, timestamp: Date.now(), data } as DataEvent) : undefined, waits);
  if (typeof callback !== "function") return;
  let timer: ReturnType<typeof setTimeout>;
  new Promise((resolve) => {
    timer = outsideZone(() => setTimeout(resolve, Number(timeout ?? 2000)));
    // A manager that is rendered later in this task adds its tags too.
    queueMicrotask(() => Promise.all(waits).then(resolve));
  }).then(() => {
    clearTimeout(timer);
    core.guard(callback as () => void);
  });
}

/** Applies one item of the array, by Google's model, as one step. Only a task of the queue may call it. */
export function applyPush({ core, get, consent }: LiveDataLayer, message: unknown): void {
  const set = (path: string, value: unknown): void => core.write(path, value, MERGE_BY_INDEX);
  const [command, target, values] = commandOf(message);

  if (typeof message === "function") {
    const reset = (): void => {
      for (const key of Object.keys(core.state)) core.write(key, undefined, ERASE);
    };
    core.guard(() => message.call({ get, set, reset }));
  } else if (command === "event") {
    const { event_callback, event_timeout, ...data } = (values ?? {}) as Branch;
    announce(core, target, data, event_callback, event_timeout);
  } else if (command === "set") {
    writeAll(core, typeof target === "string" ? { [target]: values } : target, REPLACE);
  } else if (command === "consent") {
    if (target === "default") core.defaults.push({ ...(values as Branch) });
    consent(target === "update" ? (values as Record<string, boolean>) : {});
  } else if (typeof command === "string") {
    // ["list.push", 1] calls a method of a value in the state. A name with no dot is a command for Google alone.
    const [, path, method = ""] = /(.+)\.(.+)/.exec(command) ?? [];
    if (path) {
      const value = get<Record<string, (...args: unknown[]) => void>>(path);
      (value[method] as (...args: unknown[]) => void)(...commandOf(message).slice(1));
      core.write(path, value, REPLACE);
    }
  } else if (isPlain(message)) {
    const { eventCallback, eventTimeout, _clear, ...state } = message;
    const { event, ...data } = state;
    writeAll(core, state, _clear ? REPLACE : MERGE_BY_INDEX);
    announce(core, event, data, eventCallback, eventTimeout);
  } else throw Error("Ignored a push: not an object");
  core.publish();
}
