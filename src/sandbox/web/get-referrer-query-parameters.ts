import { parameterOf, REFERRER } from "./addresses.js";
import type { WebApi } from "./types.js";

export const getReferrerQueryParametersApi: WebApi = (sandbox) => (key: unknown, all: unknown) =>
  parameterOf(sandbox, REFERRER, key, all);
