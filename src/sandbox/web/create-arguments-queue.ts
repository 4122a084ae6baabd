import { copyIn } from "../copy.js";
import { demand } from "../run.js";
import { ensured } from "./paths.js";
import type { WebApi } from "./types.js";

/** Makes a function in the manner of `gtag`, unless the page has one there. */
export const createArgumentsQueueApi: WebApi = (sandbox) => (functionPath: unknown, arrayPath: unknown) => {
  // Ahead of any change, so that a refusal leaves the page as it was.
  demand(sandbox, "access_globals", "readwrite", arrayPath);
  function push(): void {
    // biome-ignore lint/complexity/noArguments: to a vendor's library, an array is not a command.
    queue().push(arguments);
  }
  const found = ensured(sandbox, functionPath, push)();
  const queue = ensured<unknown[]>(sandbox, arrayPath, []);
  return copyIn(sandbox, found);
};
