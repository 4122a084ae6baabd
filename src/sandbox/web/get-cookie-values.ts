import { demand, text } from "../run.js";
import type { WebApi } from "./types.js";

export const getCookieValuesApi: WebApi =
  (sandbox) =>
  (name: unknown, decode: unknown = true) => {
    demand(sandbox, "get_cookies", text(name));
    return sandbox.engine.host.cookieCopies?.(text(name), !decode) ?? [];
  };
