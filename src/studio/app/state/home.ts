import { signal } from "@preact/signals";

/** The server that keeps the studio's files. */
export interface Home {
  /** The address of one of the studio's routes. */
  addressOf(route: string): string;
  /** It throws, in words for the analyst, if the server cannot be reached. */
  fetch(address: string, request?: RequestInit): Promise<Response>;
  /** Why this person may not change a file, or the settings in it, if they may not. */
  whyNotAllowed?(what: "content" | "settings" | "module"): string | undefined;
  /** Hears whenever the server tells of a change, or stops telling. */
  onNews?(): void;
  /** How to get a real site into the preview. */
  siteAdvice: string;
}

/** It is set before anything is asked or drawn. */
export const home = signal(undefined as unknown as Home);
