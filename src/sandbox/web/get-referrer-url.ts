import { partOf, REFERRER } from "./addresses.js";
import type { WebApi } from "./types.js";

export const getReferrerUrlApi: WebApi = (sandbox) => (part: unknown) => partOf(sandbox, REFERRER, part);
