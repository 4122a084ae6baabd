import type { ServerApi } from "./host.js";
import { Regex } from "./regex.js";

export const testRegexApi: ServerApi = () => (regex: unknown, value: unknown) =>
  regex instanceof Regex && regex.test(`${value}`);
