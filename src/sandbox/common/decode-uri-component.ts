import type { Api } from "../types.js";
import { attempt } from "./attempt.js";

export const decodeUriComponentApi: Api = () => (value: unknown) => {
  const text = String(value);
  return attempt(() => decodeURIComponent(text));
};
