import { PAGE, partOf } from "./addresses.js";
import type { WebApi } from "./types.js";

export const getUrlApi: WebApi = (sandbox) => (part: unknown) => partOf(sandbox, PAGE, part);
