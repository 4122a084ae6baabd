import { copyIn } from "../copy.js";
import { ensured } from "./paths.js";
import type { WebApi } from "./types.js";

/** It calls whatever `push` the queue has by then, since a vendor's library puts its own there, or a new queue. */
export const createQueueApi: WebApi = (sandbox) => (path: unknown) => {
  const queue = ensured<unknown[]>(sandbox, path, []);
  return copyIn(sandbox, (...items: unknown[]) => void queue().push(...items));
};
