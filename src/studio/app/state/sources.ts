import { update } from "./actions.js";
import { type Item, newKey, unusedName } from "./draft.js";
import { commit } from "./history.js";
import { openSource } from "./server.js";
import { draft, project } from "./store.js";

export const sourceNamed = (file: string): Item | undefined =>
  draft.value.sources.find((source) => source.file === file);

export const isOnDisk = (file: string): boolean => project.value.sources.some((source) => source.file === file);

export function writeSource(file: string, text: string): void {
  const source = sourceNamed(file);
  if (source) update("sources", source, text);
  else commit({ ...draft.value, sources: [...draft.value.sources, { key: newKey(), file, name: file, value: text }] });
}

/** A name for a new file, which none has in the draft or on disk, unless that one holds just this text. */
export async function freeSourceName(stem: string, ending: string, text?: string): Promise<string> {
  const isTaken = (name: string): boolean =>
    draft.value.sources.some(({ file, value }) => file.toLowerCase() === name + ending && value !== text);
  const name = unusedName(stem, "-", isTaken);
  await openSource(name + ending);
  return isTaken(name) ? freeSourceName(stem, ending, text) : name + ending;
}
