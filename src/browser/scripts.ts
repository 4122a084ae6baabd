import type { Host } from "../engine/host.js";
import { SPENT } from "../engine/scripts.js";
import type { BrowserWindow, HostPart } from "./host.js";

type Policy = Record<string, (text: string) => string>;

/** What all containers of a page share: a Trusted Types policy may be made only once, and a script runs only once. */
interface PageRecord {
  policy?: Policy;
  scripts: Record<string, Promise<void>>;
}

export function pageRecord(window: BrowserWindow): PageRecord {
  const holder = window as { _tagwright?: PageRecord };
  holder._tagwright ??= { scripts: {} };
  return holder._tagwright;
}

/** Elements and scripts that pass a nonce-only Content Security Policy and Trusted Types. */
export const scripts: HostPart = (window) => {
  const { document, trustedTypes } = window as BrowserWindow & {
    trustedTypes?: { createPolicy(name: string, rules: Policy): Policy };
  };
  const ownNonce = document.currentScript?.nonce;

  const createElement: NonNullable<Host["createElement"]> = (name) => {
    const element = document.createElement(name);
    const nonce = ownNonce || document.querySelector<HTMLElement>("script[nonce]")?.nonce;
    if (nonce) element.setAttribute("nonce", nonce);
    return element;
  };

  const trust: NonNullable<Host["trust"]> = (kind, text) => {
    const record = pageRecord(window);
    try {
      record.policy ??= trustedTypes?.createPolicy("tagwright", {
        createHTML: String,
        createScript: String,
        createScriptURL: String,
      });
    } catch {
      // The page does not list our policy. Plain text still works unless it also enforces Trusted Types.
      record.policy = {};
    }
    return record.policy?.[`create${kind}`]?.(text) ?? text;
  };

  return {
    createElement,
    trust,
    loadScript(url, attributes = {}) {
      const { scripts: loading } = pageRecord(window);
      const { href } = new URL(url, document.baseURI);
      const earlier = loading[href];
      const insert = (): Promise<void> =>
        new Promise((resolve, reject) => {
          const script = createElement("script");
          for (const [name, value] of Object.entries(attributes)) script.setAttribute(name, value);
          script.onload = () => resolve();
          script.onerror = () => {
            script.remove();
            reject(Error(`Could not load ${url}`));
          };
          script.src = trust("ScriptURL", url);
          document.head.append(script);
          script.type = SPENT;
        });
      // The race rejects only if the earlier load has failed by now. That load may be a server's or another release's.
      loading[href] = earlier ? Promise.race([earlier, 0]).then(() => earlier, insert) : insert();
      return loading[href];
    },
  };
};

export const scriptsAgain: HostPart = (window) => ({
  forgetScript(url) {
    delete pageRecord(window).scripts[url];
  },
});
