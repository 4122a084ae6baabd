import { type Branch, copy, isPlain } from "../../data-layer/values.js";
import { copyOut } from "../copy.js";
import { allows, demand } from "../run.js";
import { tellGoogle } from "./google.js";
import type { WebApi, WebSandbox } from "./types.js";

/** An object may be written if its own path is covered, or all the paths inside it. */
function demandAll(sandbox: WebSandbox, values: Branch, above = ""): void {
  for (const [key, value] of Object.entries(values)) {
    const path = above + key;
    const hasPaths = isPlain(value) && Object.keys(value).length > 0;
    if (hasPaths && !allows(sandbox, "write_data_layer", path)) demandAll(sandbox, value, `${path}.`);
    else demand(sandbox, "write_data_layer", path);
  }
}

/** It takes an object, or a key and its value. Like the page's own `gtag("set")`, it also writes the state. */
export const gtagSetApi: WebApi = (sandbox) => (first: unknown, value: unknown) => {
  const values = copy(copyOut(sandbox, typeof first === "string" ? { [first]: value } : first));
  if (!isPlain(values)) throw TypeError("gtagSet takes an object, or a key and a value");
  demandAll(sandbox, values);
  tellGoogle(sandbox, "set", values);
  for (const [path, item] of Object.entries(values)) sandbox.engine.dataLayer.set(path, item);
};
