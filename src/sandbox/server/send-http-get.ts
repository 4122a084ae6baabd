import type { ServerApi } from "./host.js";
import { sendHttp } from "./send-http-request.js";

export const sendHttpGetApi: ServerApi =
  (sandbox) =>
  (url: unknown, ...args: unknown[]) =>
    sendHttp(sandbox, url, args, { method: "GET", body: undefined });
