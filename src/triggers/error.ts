import type { TriggerOf } from "../definitions/types.js";
import { use } from "../engine/compile/context.js";
import { stopAll } from "../engine/life.js";
import { createEvent, listenTo, occur } from "../engine/signals.js";
import type { Occurrence } from "../engine/types.js";
import type definition from "./error.definition.js";

export const onError: Occurrence = ({ engine }, notify) =>
  engine.on("error", notify, () => {
    const { window } = engine.host;
    const announce = (data: Record<string, unknown>): void =>
      occur(engine, () => engine.emit("error", createEvent("error", { data })));
    return stopAll([
      listenTo<ErrorEvent>(window, "error", ({ message, filename, lineno, colno, error }) =>
        announce({ message, url: filename, line: lineno, column: colno, stack: error?.stack }),
      ),
      listenTo<PromiseRejectionEvent>(window, "unhandledrejection", ({ reason }) =>
        announce({ message: reason?.message ?? reason, stack: reason?.stack }),
      ),
    ]);
  });

export const errorTrigger: TriggerOf<typeof definition> = {
  trigger: "error",
  needs: (context) => use(context, "dom"),
  occurrence: () => onError,
};
