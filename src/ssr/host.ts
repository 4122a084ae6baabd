import { copiesIn } from "../engine/cookie-copies.js";
import { cookiesNamed } from "../engine/cookies.js";
import type { Host } from "../engine/host.js";
import { headerOf } from "./request.js";
import type { PageRequest, RenderOptions } from "./types.js";

/** A request as a host, which notes what it is asked. */
export interface RequestHost extends Host {
  /** The name of each header that was read, once for each time. */
  read: string[];
  /** Whether a read has found something: the cookie that it looked for, or another header. */
  hasFound: boolean;
  /** The values of the secrets that were read. */
  secrets: string[];
}

export function requestHost(request: PageRequest, url: string, options: RenderOptions): RequestHost {
  const found = <T>(value: T): T => {
    host.hasFound ||= value !== undefined;
    return value;
  };
  const header = (name: string): string | undefined => {
    host.read.push(name);
    const value = headerOf(request, name.toLowerCase());
    return name === "Cookie" ? value : found(value);
  };
  const host: RequestHost = {
    read: [],
    hasFound: false,
    secrets: [],
    global: {},
    url: () => url,
    cookie: (name) => found(cookiesNamed(header("Cookie") ?? "", name)[0]),
    cookieCopies: (name, asWritten) => copiesIn(header("Cookie") ?? "", name, asWritten).map(found),
    referrer: () => header("Referer") ?? "",
    privacyControl: () => header("Sec-GPC")?.trim() === "1",
    secret(name) {
      const value = (options.secrets ?? globalThis.process?.env)?.[name];
      if (!value) throw Error(`{{secret.${name}}} has no value. Set the environment variable ${name}.`);
      host.secrets.push(value);
      return value;
    },
    warn(error, tag) {
      try {
        if (options.onError) options.onError(error, tag);
        else console.warn("Tagwright", tag ?? "", error);
      } catch {}
    },
  };
  return host;
}
