import { demand } from "../run.js";
import type { WebApi } from "./types.js";

export const readTitleApi: WebApi = (sandbox) => () => {
  demand(sandbox, "read_title");
  return sandbox.moment?.page.title ?? sandbox.window.document.title;
};
