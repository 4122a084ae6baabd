import type { Api } from "../types.js";

export const getTimestampApi: Api = (sandbox) => () => sandbox.now?.() ?? Date.now();
