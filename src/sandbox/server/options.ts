import { isPlain } from "../../data-layer/values.js";

/** An object that a template has passed, with its keys in lower case: templates write `httpOnly` and `HttpOnly` alike. */
export const optionsOf = (given: unknown): Record<string, unknown> =>
  Object.fromEntries(
    Object.entries(isPlain(given) ? given : {}).flatMap(([key, value]) =>
      value === undefined || value === null ? [] : [[key.toLowerCase(), value]],
    ),
  );
