import type { Api } from "../types.js";

export const typeOf = (value: unknown): string =>
  value === null ? "null" : Array.isArray(value) ? "array" : typeof value;

export const getTypeApi: Api = () => (value: unknown) => typeOf(value);
