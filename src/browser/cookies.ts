import Cookies from "js-cookie";
import { cookiesNamed } from "../engine/cookies.js";
import type { HostPart } from "./host.js";

/** In a sandboxed frame, and under some privacy settings, touching `document.cookie` throws. */
export const cookies: HostPart = ({ document }) => ({
  cookie(name) {
    try {
      return cookiesNamed(document.cookie, name)[0];
    } catch {}
  },
});

/** A cookie that cannot be written is refused like any other: it is not there when it is read back. */
export const cookieWriting: HostPart = () => ({
  setCookie(name, value, options) {
    const attributes: Cookies.CookieAttributes = { ...options };
    // The library would take what a page has added to `Object.prototype` for attributes.
    for (const added in {}) attributes[added] = undefined;
    try {
      Cookies.set(name, value, attributes);
    } catch {}
  },
});
