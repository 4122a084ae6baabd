import { copyIn } from "../copy.js";
import { demand } from "../run.js";
import type { ServerApi } from "./host.js";

export const getAllEventDataApi: ServerApi = (sandbox) => () => {
  demand(sandbox, "read_event_data");
  return copyIn(sandbox, sandbox.server.event);
};
