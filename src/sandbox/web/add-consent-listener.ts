import { demand, guarded, text } from "../run.js";
import { isGranted } from "./consent.js";
import type { WebApi } from "./types.js";

export const addConsentListenerApi: WebApi = (sandbox) => (type: unknown, listener: unknown) => {
  const { engine } = sandbox;
  demand(sandbox, "access_consent", text(type), "read");
  let wasGranted = isGranted(engine, text(type));
  engine.on("consent", () => {
    if (isGranted(engine, text(type)) === wasGranted) return;
    wasGranted = !wasGranted;
    guarded(sandbox, listener)(type, wasGranted);
  });
};
