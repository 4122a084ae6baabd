import { computed, signal } from "@preact/signals";
import type { Problem } from "../../../authoring/problems.js";
import type { Catalog, Project, Review } from "../../protocol.js";
import { type Draft, editsOf, type Item, type List } from "./draft.js";

export type Screen = List | "urls" | "review" | "site";

const EMPTY: Draft = { tags: [], variables: [] };

/** These two are set before anything is drawn. */
export const catalog = signal(undefined as unknown as Catalog);
export const project = signal(undefined as unknown as Project);
/** The project on disk, while it differs from the one that unsaved edits were made to. */
export const incoming = signal<Project | undefined>(undefined);

export const saved = signal(EMPTY);
export const draft = signal(EMPTY);
export const edits = computed(() => editsOf(project.value.files, saved.value, draft.value));

/** The server's latest word, with the draft that it is about. */
export const review = signal<Review & { draft: Draft }>({ problems: [], changes: [], patches: [], draft: EMPTY });
/** Why the draft could not be reviewed at all. */
export const failure = signal("");
export const isOnline = signal(true);

export const screen = signal<Screen>("tags");
export const selection = signal<Partial<Record<List, number>>>({});
export const toast = signal<{ text: string; isError?: boolean; canUndo?: boolean } | undefined>(undefined);

export const selected = (list: List): Item | undefined =>
  draft.value[list].find(({ key }) => key === selection.value[list]) ?? draft.value[list][0];

export function show(list: List, key: number | undefined): void {
  selection.value = { ...selection.value, [list]: key };
  screen.value = list;
}

/** Why a file cannot be edited, if it cannot. Default: the main file. */
export function whyReadOnly(file?: string): string | undefined {
  const { files } = project.value;
  const found = files.find((each) => each.file === file) ?? files[0];
  return found ? found.readOnly : "The manifest cannot be read. Mend it in your editor, and the studio follows.";
}

/** The tag or variable that a problem is about. */
export function ownerOf({ place = [] }: Problem): [List, Item] | undefined {
  const [list, at] = place;
  const { tags, variables } = review.value.draft;
  const item = list === "tags" ? tags[at as number] : variables.find(({ name }) => list === "variables" && name === at);
  return item && [list as List, item];
}

/** Each item's problems, with places that start at the item. */
export const problemsByKey = computed(() => {
  const byKey = new Map<number, Problem[]>();
  for (const problem of review.value.problems) {
    const [, item] = ownerOf(problem) ?? [];
    const place = problem.place?.slice(2) ?? [];
    if (item) byKey.set(item.key, [...(byKey.get(item.key) ?? []), { ...problem, place }]);
  }
  return byKey;
});
