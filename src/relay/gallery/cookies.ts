import type { NewCookie } from "../../sandbox/server/host.js";

/** The value of a `Set-Cookie` header. */
export const headerOf = ({
  name,
  value,
  domain,
  path,
  maxAge,
  expires,
  secure,
  httpOnly,
  sameSite,
}: NewCookie): string =>
  [
    `${name}=${value}`,
    maxAge !== undefined && `Max-Age=${maxAge}`,
    expires && `Expires=${expires}`,
    domain && `Domain=${domain}`,
    path && `Path=${path}`,
    httpOnly && "HttpOnly",
    secure && "Secure",
    sameSite && `SameSite=${sameSite.replace(/^./, (first) => first.toUpperCase())}`,
  ]
    .filter(Boolean)
    .join("; ");

const isErased = ({ maxAge, expires = "" }: NewCookie): boolean =>
  maxAge === undefined ? Date.parse(expires) <= Date.now() : maxAge <= 0;

/** The values that a browser will have under these cookies' names, once it has taken them. */
export const valuesOf = (cookies: NewCookie[]): Record<string, string[]> =>
  Object.fromEntries(cookies.map((cookie) => [cookie.name, isErased(cookie) ? [] : [cookie.value]]));
