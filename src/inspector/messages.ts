import type { Report } from "./explain/types.js";

export interface SavedVisit {
  /** The manifest's name. */
  name: string;
  yaml: string;
}

/** What a frame and the page around it tell each other. */
export type Message =
  { tagwright: "report"; report: Report } | { tagwright: "save" } | ({ tagwright: "scenario" } & SavedVisit);

/** Under this name `tagwright test` finds the file once it lies beside the manifest. */
export function download({ name, yaml }: SavedVisit): void {
  const stamp = new Date().toISOString().slice(0, 19).replace(/\D/g, "");
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([yaml], { type: "application/yaml" }));
  link.download = `${name}.visit-${stamp.slice(0, 8)}-${stamp.slice(8)}.scenarios.yaml`;
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}
