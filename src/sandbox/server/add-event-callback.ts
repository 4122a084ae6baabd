import { demand, guarded } from "../run.js";
import type { ServerApi } from "./host.js";

export const addEventCallbackApi: ServerApi = (sandbox) => (callback: unknown) => {
  demand(sandbox, "read_event_metadata");
  const containerId = sandbox.container?.containerId ?? "tagwright";
  sandbox.server.whenEnded((tags) => guarded(sandbox, callback)(containerId, { tags }));
};
