import type { Api } from "../types.js";

export const makeStringApi: Api = () => (value: unknown) => String(value);
