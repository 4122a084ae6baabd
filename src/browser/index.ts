import { cookieCopies } from "./cookie-copies.js";
import { cookies, cookieWriting } from "./cookies.js";
import { type HostPart, privacyControl, referrer } from "./host.js";
import { idle } from "./idle.js";
import { navigation } from "./navigation.js";
import { scripts, scriptsAgain } from "./scripts.js";

/** Each optional part of a window's host, under the name by which a tag uses it. */
export const HOST_PARTS: Record<string, HostPart> = {
  cookieCopies,
  cookies,
  cookieWriting,
  idle,
  navigation,
  privacyControl,
  referrer,
  scripts,
  scriptsAgain,
};

export { browserHost } from "./host.js";
export { cookieCopies, cookies, cookieWriting, idle, navigation, privacyControl, referrer, scripts, scriptsAgain };
