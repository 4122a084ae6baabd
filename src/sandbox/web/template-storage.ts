import { shared } from "../../engine/signals.js";
import { demand } from "../run.js";
import type { Code } from "../types.js";
import type { WebApi } from "./types.js";

/** Values by reference, for all runs of one template on this page. */
export const templateStorageApi: WebApi = (sandbox) => {
  const stores = shared(sandbox.engine, "template storage", () => new Map<Code, Map<string, unknown>>());
  const store = stores.get(sandbox.code) ?? new Map<string, unknown>();
  stores.set(sandbox.code, store);
  const items = (): Map<string, unknown> => {
    demand(sandbox, "access_template_storage");
    return store;
  };
  return {
    getItem: (key: unknown) => items().get(`${key}`) ?? null,
    setItem: (key: unknown, value: unknown) => void items().set(`${key}`, value),
    removeItem: (key: unknown) => void items().delete(`${key}`),
    clear: () => items().clear(),
  };
};
