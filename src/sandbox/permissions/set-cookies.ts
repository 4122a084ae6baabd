import type { KnownGrants } from "../grants.js";
import type { Permission } from "../types.js";

const covers = (allowed: string, value: unknown): boolean => allowed === "*" || allowed === (value ?? "");

/** It takes a cookie's name and its options. */
export const setCookiesCheck: Permission<KnownGrants["set_cookies"]> =
  ({ cookies }) =>
  ([name, options]) => {
    const { domain, path, secure, expires, "max-age": age } = Object(options);
    return cookies.some(
      (rule) =>
        covers(rule.name, name) &&
        covers(rule.domain, domain) &&
        covers(rule.path, path) &&
        rule.secure !== (secure ? "non_secure" : "secure") &&
        rule.session !== ((expires ?? age) == null ? "non_session" : "session"),
    );
  };
