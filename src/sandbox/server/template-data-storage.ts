import { asWritten } from "../common/json.js";
import { demand, text } from "../run.js";
import type { ServerApi, ServerHost } from "./host.js";

export const templateDataStorageApi: ServerApi = (sandbox) => {
  const storage = (): ServerHost["storage"] => {
    demand(sandbox, "access_template_storage");
    return sandbox.server.storage;
  };
  return {
    getItemCopy: (key: unknown) => JSON.parse(storage().get(text(key)) ?? "null"),
    setItemCopy: (key: unknown, value: unknown) => storage().set(text(key), JSON.stringify(value, asWritten)),
    removeItem: (key: unknown) => storage().set(text(key)),
    clear: () => storage().clear(),
  };
};
