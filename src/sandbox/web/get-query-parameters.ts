import { PAGE, parameterOf } from "./addresses.js";
import type { WebApi } from "./types.js";

export const getQueryParametersApi: WebApi = (sandbox) => (key: unknown, all: unknown) =>
  parameterOf(sandbox, PAGE, key, all);
