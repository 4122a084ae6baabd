import { demand, text } from "../run.js";
import { isGranted } from "./consent.js";
import type { WebApi } from "./types.js";

export const isConsentGrantedApi: WebApi = (sandbox) => (type: unknown) => {
  demand(sandbox, "access_consent", text(type), "read");
  return isGranted(sandbox.engine, text(type));
};
