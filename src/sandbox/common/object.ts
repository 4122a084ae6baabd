import { isPlain } from "../../data-layer/values.js";
import type { Api } from "../types.js";

export const objectApi: Api = () => ({
  keys: (value: object) => Object.keys(value),
  values: (value: object) => Object.values(value),
  entries: (value: object) => Object.entries(value),
  freeze: (value: object) => Object.freeze(value),
  delete: (value: unknown, key: unknown) =>
    isPlain(value) && !Object.isFrozen(value) && Reflect.deleteProperty(value, String(key)),
});
