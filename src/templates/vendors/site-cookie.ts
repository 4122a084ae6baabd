import type { CookieOptions } from "../../engine/host.js";
import type { Engine } from "../../engine/types.js";

/** Sets a cookie for a number of days, on the widest domain that the browser accepts unless the options name one. */
export function setSiteCookie(
  { host }: Engine,
  name: string,
  value: string,
  days: number,
  options: CookieOptions,
): void {
  const labels = host.window?.location.hostname.split(".") ?? [];
  const widestFirst = labels.map((_, index) => labels.slice(-index - 1).join("."));
  const expires = new Date(Date.now() + days * 864e5);
  for (const domain of options.domain ? [options.domain] : widestFirst) {
    host.setCookie?.(name, value, { path: options.path ?? "/", sameSite: "lax", expires, domain });
    if (host.cookie?.(name) === value) return;
  }
}
