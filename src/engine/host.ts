import type { Stop, Surroundings } from "../data-layer/types.js";

/** How the address changed: `restore` is a return from the back-forward cache. */
export type NavigationKind = "push" | "replace" | "restore";

export interface CookieOptions {
  /** Left out, the cookie lasts for the browser's session. */
  expires?: Date;
  domain?: string;
  path?: string;
  sameSite?: "strict" | "lax" | "none";
  secure?: boolean;
}

/**
 * All that the engine knows of the place where it runs. Only `url` is required:
 * what a host lacks reads as absent, and a trigger that needs it never resolves.
 */
export interface Host extends Surroundings {
  /** The whole address, or the empty string if there is none. */
  url(): string;
  /** Gets `_ddm` and `_dd`. Managers whose hosts have the same `global` share one data layer. */
  global?: object;
  /** For triggers, variables and templates that work on the page. */
  window?: Window & typeof globalThis;
  /** Calls back when tags may start, which in a prerendered page is not yet. Default: at once. */
  whenActivated?(start: () => void): void;
  onNavigate?(notify: (kind: NavigationKind) => void): Stop;
  cookie?(name: string): string | undefined;
  /** Every cookie of that name, decoded unless `asWritten`. A browser keeps one for each domain and path. */
  cookieCopies?(name: string, asWritten?: boolean): string[];
  setCookie?(name: string, value: string, options: CookieOptions): void;
  referrer?(): string;
  /** Whether the visitor sends Global Privacy Control. */
  privacyControl?(): boolean;
  /** Runs the task after the next paint, in order. Default: at once. */
  whenIdle?(task: () => void): Stop;
  /** Inserts a script once per address, or again after a failure, and settles when it has run or failed. */
  loadScript?(url: string, attributes?: Record<string, string>): Promise<void>;
  /** Has the next `loadScript` of this whole address insert a script again. */
  forgetScript?(url: string): void;
  /** Makes an element that the page's Content Security Policy accepts. */
  createElement?<Name extends keyof HTMLElementTagNameMap>(name: Name): HTMLElementTagNameMap[Name];
  /** Passes the manifest's own markup or code through the Trusted Types policy. */
  trust?(kind: "HTML" | "Script" | "ScriptURL", text: string): string;
  /** The value of `{{secret.NAME}}`. No browser has one. */
  secret?(name: string): string | undefined;
}
