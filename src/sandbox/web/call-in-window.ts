import { copyIn, copyOut } from "../copy.js";
import { slotAt } from "./paths.js";
import type { WebApi } from "./types.js";

/** The function's `this` is its parent, so a path may end in `.push` or `.apply`. */
export const callInWindowApi: WebApi =
  (sandbox) =>
  (path: unknown, ...args: unknown[]) => {
    const [holder, name] = slotAt(sandbox, "execute", path);
    const called = holder?.[name];
    if (typeof called !== "function") return;
    return copyIn(sandbox, Reflect.apply(called, holder, copyOut(sandbox, args) as unknown[]));
  };
