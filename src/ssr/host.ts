import type { Host } from "../engine/host.js";
import { cookieIn, headerOf } from "./request.js";
import type { PageRequest, RenderOptions } from "./types.js";

/** A request as a host, which notes what it is asked. */
export interface RequestHost extends Host {
  /** The name of each header that was read, once for each time. */
  read: string[];
  /** The values of the secrets that were read. */
  secrets: string[];
}

export function requestHost(request: PageRequest, url: string, options: RenderOptions): RequestHost {
  const header = (name: string): string | undefined => {
    host.read.push(name);
    return headerOf(request, name.toLowerCase());
  };
  const host: RequestHost = {
    read: [],
    secrets: [],
    global: {},
    url: () => url,
    cookie: (name) => cookieIn(header("Cookie") ?? "", name),
    referrer: () => header("Referer") ?? "",
    privacyControl: () => header("Sec-GPC")?.trim() === "1",
    secret(name) {
      const value = process.env[name];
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
