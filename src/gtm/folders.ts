import { type OwnCode, ownCodeIn } from "../authoring/modules.js";
import type { WrittenManifest } from "../manifest/written.js";
import { compact, Names, slugOf } from "./names.js";

/** Gives each folder of the export a file of its own, which the main file includes. */

export type Part = Partial<WrittenManifest> & { include?: string[] };

export const MAIN_FILE = "manifest.yaml";

const folderOf = (item: unknown): string | undefined => Object(item).folder || undefined;

function foldersOf({ tags, triggers = {}, variables = {} }: WrittenManifest): string[] {
  const all = [...tags, ...Object.values(triggers), ...Object.values(variables)];
  return [...new Set(all.flatMap((item) => folderOf(item) ?? []))];
}

/** The manifest with its tags in the order in which its files give them. */
export function inFileOrder<M extends WrittenManifest>(manifest: M): M {
  const folders = [undefined, ...foldersOf(manifest)];
  return { ...manifest, tags: folders.flatMap((folder) => manifest.tags.filter((tag) => folderOf(tag) === folder)) };
}

function contentsOf({ tags, triggers, variables }: WrittenManifest, folder?: string): WrittenManifest {
  const isHere = (item: unknown): boolean => folderOf(item) === folder;
  const named = <T>(all: Record<string, T> = {}): Record<string, T> | undefined => {
    const entries = Object.entries(all).filter(([, item]) => isHere(item));
    return entries.length ? Object.fromEntries(entries) : undefined;
  };
  return compact({ triggers: named(triggers), variables: named(variables), tags: tags.filter(isHere) });
}

const withoutEmptyTags = ({ tags, ...rest }: WrittenManifest): Part => (tags.length ? { ...rest, tags } : rest);

/** A path in an included file starts at that file's folder. */
function fromSubfolder({ holder, key }: OwnCode): void {
  holder[key] = String(holder[key]).replace(/^\.\//, "../");
}

/** What each file holds, by its path. The main file comes first. */
export function splitByFolder(manifest: WrittenManifest): Map<string, Part> {
  const names = new Names();
  const included = foldersOf(manifest).map((folder): [string, Part] => {
    const contents: WrittenManifest = JSON.parse(JSON.stringify(contentsOf(manifest, folder)));
    ownCodeIn(contents).forEach(fromSubfolder);
    return [`folders/${names.take(slugOf(folder))}.yaml`, withoutEmptyTags(contents)];
  });
  const { tags: _, triggers: __, variables: ___, ...settings } = manifest;
  const unfiled = contentsOf(manifest);
  const main = included.length ? { include: included.map(([path]) => path), ...withoutEmptyTags(unfiled) } : unfiled;
  return new Map([[MAIN_FILE, { ...settings, ...main }], ...included]);
}
