import { read } from "../../data-layer/values.js";
import { copyIn } from "../copy.js";
import { demand, text } from "../run.js";
import type { ServerApi } from "./host.js";

export const getEventDataApi: ServerApi = (sandbox) => (key: unknown) => {
  const path = text(key);
  const { event } = sandbox.server;
  demand(sandbox, "read_event_data", path);
  const nested = read(event, path.split("."));
  // A push may spell a path as one dotted key.
  return copyIn(sandbox, nested === undefined ? read(event, [path]) : nested);
};
