import type { TriggerOf } from "../../definitions/types.js";
import { raise } from "../../engine/gtm/model.js";
import { listenTo } from "../../engine/signals.js";
import { listenerType } from "./compile.js";
import type definition from "./gtm-error.definition.js";
import { cover, type Listener } from "./listeners.js";

export const listenForErrors: Listener = (engine, window) => {
  cover(engine, "gtm.pageError");
  return listenTo<ErrorEvent>(window, "error", ({ message, filename, lineno }) =>
    raise(engine, {
      event: "gtm.pageError",
      "gtm.errorMessage": message,
      "gtm.errorUrl": filename,
      "gtm.errorLineNumber": lineno,
    }),
  );
};

export const gtmErrorTrigger: TriggerOf<typeof definition> = /* @__PURE__ */ listenerType({
  trigger: "gtmError",
  listen: listenForErrors,
  event: () => "gtm.pageError",
});
