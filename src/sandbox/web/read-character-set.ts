import { demand } from "../run.js";
import type { WebApi } from "./types.js";

export const readCharacterSetApi: WebApi = (sandbox) => () => {
  demand(sandbox, "read_character_set");
  return sandbox.window.document.characterSet;
};
