import { demand, text } from "../run.js";
import type { NewCookie, ServerApi } from "./host.js";
import { optionsOf } from "./options.js";

const NAME = /^[\w!#$%&'*+.^`|~-]+$/;

/** A text that goes into the header as it is, and so must not end its part there. */
function part(what: string, value: unknown): string | undefined {
  if (value === undefined) return;
  const written = `${value}`;
  if (/[^ -:<-~]/.test(written)) throw TypeError(`A cookie's ${what} may hold only ASCII, and no ";"`);
  return written;
}

export const setCookieApi: ServerApi =
  (sandbox) => (name: unknown, value: unknown, given: unknown, noEncode: unknown) => {
    const options = optionsOf(given);
    const written = `${value ?? ""}`;
    const maxAge = Math.round(Number(options["max-age"]));
    const domain = options.domain === "auto" ? (sandbox.server.site ?? options.fallbackdomain) : options.domain;
    const cookie: NewCookie = {
      name: text(name),
      value: part("value", noEncode ? written : encodeURIComponent(written)) ?? "",
      domain: part("domain", domain),
      path: part("path", options.path),
      maxAge: Number.isFinite(maxAge) ? maxAge : undefined,
      expires: part("expires", options.expires),
      secure: !!options.secure,
      httpOnly: !!options.httponly,
      sameSite: part("sameSite", options.samesite),
    };
    if (!NAME.test(cookie.name)) throw TypeError(`"${cookie.name}" cannot name a cookie`);
    demand(sandbox, "set_cookies", cookie.name, { ...cookie, "max-age": cookie.maxAge });
    sandbox.server.setCookie(cookie);
  };
