import type { GivenVisitor } from "../engine/profile/given.js";
import type { Report } from "./explain/types.js";

export interface SavedVisit {
  /** The manifest's name. */
  name: string;
  yaml: string;
}

/** What a frame and the page around it tell each other. */
export type Message =
  | { tagwright: "report"; report: Report }
  | { tagwright: "save" }
  | { tagwright: "previewAs"; visitor?: GivenVisitor }
  | ({ tagwright: "scenario" } & SavedVisit);

/** The event on a framed page's window after which its visit is not handed to the next page. */
export const FORGET = "tagwright:forget";

/** The event on that window that says that `pretended()` has changed. */
export const PRETEND = "tagwright:pretend";

/** The values that the studio's preview gives to variables which read the page, by their names. */
export function pretended(): Map<string, unknown> {
  const holder = window as { _tagwrightPretended?: Map<string, unknown> };
  holder._tagwrightPretended ??= new Map();
  return holder._tagwrightPretended;
}

/** Under this name `tagwright test` finds the file once it lies beside the manifest. */
export function download({ name, yaml }: SavedVisit): void {
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([yaml], { type: "application/yaml" }));
  link.download = `${name}.visit-${stamp.slice(0, 8)}-${stamp.slice(8)}.scenarios.yaml`;
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}
