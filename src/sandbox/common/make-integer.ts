import type { Api } from "../types.js";

export const makeIntegerApi: Api = () => (value: unknown) => Math.round(Number(value)) || 0;
