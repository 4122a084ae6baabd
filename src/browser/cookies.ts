import Cookies from "js-cookie";
import type { HostPart } from "./host.js";

/** In a sandboxed frame, and under some privacy settings, touching `document.cookie` throws. */
export const cookies: HostPart = () => ({
  cookie(name) {
    try {
      return Cookies.get(name);
    } catch {}
  },
});

export const cookieWriting: HostPart = () => ({
  setCookie: (name, value, options) => void Cookies.set(name, value, options),
});
