import { pushOwn } from "./array.js";
import type { Core, Step, Stop } from "./types.js";

/** Copies the events of `_ddm.trigger`, earlier ones too, to the array: once however many containers ask. */
export function mirrorEvents(window: Window, core: Core, name: string): Stop | undefined {
  // `true` while a container mirrors, and after its `dispose` the time up to which it has.
  const key = `mirror ${name}`;
  const since = (core.shared[key] ?? 0) as number | true;
  if (since === true) return;
  core.shared[key] = true;
  const mirror = (step: unknown): void => {
    const { event, waits } = step as Step;
    const cameFromArray = waits;
    if (!event || cameFromArray) return;
    core.guard(() => pushOwn(window, core, name, { ...event.dd, ...event.data, event: event.name }));
  };
  core.history.filter(({ time }) => time > since).forEach(mirror);
  core.bus.on("step", mirror);
  return () => {
    core.shared[key] = core.history.at(-1)?.time;
    core.bus.off("step", mirror);
  };
}
