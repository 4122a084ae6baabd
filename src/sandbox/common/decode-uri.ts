import type { Api } from "../types.js";
import { attempt } from "./attempt.js";

export const decodeUriApi: Api = () => (value: unknown) => {
  const text = String(value);
  return attempt(() => decodeURI(text));
};
