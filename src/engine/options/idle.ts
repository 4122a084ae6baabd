import type { Option } from "../types.js";

/** Starts the handler after the next paint. */
export const runsWhenIdle: Option = (run) => {
  const { engine, fire, tag } = run;
  const { host, core } = engine;
  if (!host.whenIdle) return;
  run.fire = (firing) =>
    new Promise((done) => {
      const off = engine.on("dispose", () => cancel?.());
      const cancel = host.whenIdle?.(() => {
        off();
        engine.step(() => done(core.guard(fire, tag.id, firing)));
      });
    });
};
