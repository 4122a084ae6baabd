import type { Api } from "../types.js";

export const makeNumberApi: Api = () => (value: unknown) => Number(value);
