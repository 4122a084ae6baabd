import type { Api } from "../types.js";
import { attempt } from "./attempt.js";

export const encodeUriApi: Api = () => (value: unknown) => {
  const text = String(value);
  return attempt(() => encodeURI(text));
};
