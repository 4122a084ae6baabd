import type { Host } from "../engine/host.js";

export type BrowserWindow = Window & typeof globalThis;

/** An optional ability of a window's host. A container holds only those that its manifest uses. */
export type HostPart = (window: BrowserWindow) => Partial<Host>;

export function browserHost(window: BrowserWindow, ...parts: HostPart[]): Host {
  const { document, location } = window;
  const host: Host = {
    window,
    global: window,
    // The same as `location.href`, without its checks of origin.
    url: () => document.URL ?? location.href,
    storage: (area) => window[`${area}Storage`],
    warn: (error, tag) => console.warn("Tagwright", tag ?? "", error),
    whenActivated(start) {
      if ((document as { prerendering?: boolean }).prerendering) {
        document.addEventListener("prerenderingchange", start, { once: true });
      } else start();
    },
  };
  return Object.assign(host, ...parts.map((part) => part(window)));
}

export const referrer: HostPart = ({ document }) => ({ referrer: () => document.referrer });

export const privacyControl: HostPart = ({ navigator }) => ({
  privacyControl: () => (navigator as { globalPrivacyControl?: boolean }).globalPrivacyControl === true,
});
