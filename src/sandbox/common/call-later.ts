import { guarded } from "../run.js";
import type { Api } from "../types.js";

export const callLaterApi: Api = (sandbox) => (callback: unknown) => {
  const task = guarded(sandbox, callback);
  if (sandbox.later) sandbox.later(task);
  else setTimeout(task);
};
