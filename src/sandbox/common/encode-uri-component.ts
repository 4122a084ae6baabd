import type { Api } from "../types.js";
import { attempt } from "./attempt.js";

export const encodeUriComponentApi: Api = () => (value: unknown) => {
  const text = String(value);
  return attempt(() => encodeURIComponent(text));
};
