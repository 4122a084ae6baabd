import { fieldsOf, isFields, isSame, keysOf, own } from "../../../authoring/diff/plain.js";
import { replacePlaceholders } from "../../../manifest/placeholders.js";
import type { Contents } from "../../protocol.js";

/** A tag or a variable. Its key stays the same through edits, renames and saves. */
export interface Item {
  key: number;
  file: string;
  /** A variable's name. */
  name?: string;
  value: unknown;
}

/** Never changed in place, so that undo is a list of drafts. */
export type Draft = Record<"tags" | "variables", Item[]>;
export type List = keyof Draft;

let lastKey = 0;
export const newKey = (): number => ++lastKey;

/** A tag's id or a variable's name. */
export const idOf = ({ name, value }: Omit<Item, "key">): string => name ?? String(fieldsOf(value).id ?? "");
export const titleOf = (item: Item): string => item.name ?? (String(fieldsOf(item.value).name ?? "") || idOf(item));

function withKeys(items: Omit<Item, "key">[], earlier: Item[] = []): Item[] {
  const keys = new Map(earlier.map((item) => [idOf(item), item.key]));
  return items.map((item) => {
    const key = keys.get(idOf(item)) ?? newKey();
    keys.delete(idOf(item));
    return { ...item, key };
  });
}

export function draftOf(files: Contents[], earlier?: Draft): Draft {
  const tags = files.flatMap(({ file, tags }) => tags.map((value) => ({ file, value })));
  const variables = files.flatMap(({ file, variables }) =>
    Object.entries(variables).map(([name, value]) => ({ file, name, value })),
  );
  return { tags: withKeys(tags, earlier?.tags), variables: withKeys(variables, earlier?.variables) };
}

export const isUnchanged = (a: Item, b?: Item): boolean => a.name === b?.name && isSame(a.value, b?.value);

/** The new contents of each file that differs from what is saved. */
export function editsOf(files: Contents[], saved: Draft, draft: Draft): Contents[] {
  return files.flatMap(({ file, version }) => {
    const here = (from: Draft, list: List): Item[] => from[list].filter((item) => item.file === file);
    const differs = (list: List): boolean => {
      const [was, is] = [here(saved, list), here(draft, list)];
      return was.length !== is.length || is.some((item, index) => !isUnchanged(item, was[index]));
    };
    if (!differs("tags") && !differs("variables")) return [];
    const variables = Object.fromEntries(here(draft, "variables").map(({ name, value }) => [name, value]));
    return { file, version, tags: here(draft, "tags").map(({ value }) => value), variables };
  });
}

/** Each side's changes to a value. Where both changed the same key, mine stands. */
function merged(base: unknown, mine: unknown, theirs: unknown): unknown {
  if (isSame(base, mine)) return theirs;
  if (!isFields(base) || !isFields(mine) || !isFields(theirs)) return mine;
  const entries = keysOf(theirs, mine).map((key) => [key, merged(own(base, key), own(mine, key), own(theirs, key))]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** Keeps the tags in the order of their files, as the manifest has them. An item whose file is gone joins the first. */
export function inFileOrder(items: Item[], files: Contents[]): Item[] {
  const names = files.map(({ file }) => file);
  const placed = items.map((item) => (names.includes(item.file) ? item : { ...item, file: names[0] ?? "" }));
  return placed.sort((a, b) => names.indexOf(a.file) - names.indexOf(b.file));
}

/** My edits, made again on top of files that have changed. What one side deleted and the other edited stays. */
export function rebase(base: Draft, mine: Draft, theirs: Draft, files: Contents[]): Draft {
  const rebaseList = (list: List): Item[] => {
    const [was, my, their] = [base, mine, theirs].map((draft) => new Map(draft[list].map((item) => [item.key, item])));
    const kept = theirs[list].flatMap((item) => {
      const [original, edited] = [was?.get(item.key), my?.get(item.key)];
      if (!original) return item;
      if (!edited) return isUnchanged(item, original) ? [] : item;
      return { ...item, name: edited.name, value: merged(original.value, edited.value, item.value) };
    });
    const onlyMine = mine[list].filter((item) => !their?.has(item.key) && !isUnchanged(item, was?.get(item.key)));
    const names = new Set(kept.map(({ name }) => name));
    const added = onlyMine.map((item) =>
      item.name && names.has(item.name) ? { ...item, name: `${item.name}_mine` } : item,
    );
    return inFileOrder([...kept, ...added], files);
  };
  return { tags: rebaseList("tags"), variables: rebaseList("variables") };
}

/** The value with every `{{var.from}}` in its text changed to `{{var.to}}`. */
export function withVariableRenamed(value: unknown, from: string, to: string): unknown {
  const rename = (text: string): string =>
    replacePlaceholders(text, ({ source, path }, written) =>
      source === "var" && `${path}.`.startsWith(`${from}.`)
        ? written.replace(`var.${from}`, () => `var.${to}`)
        : written,
    );
  const renamed = JSON.stringify(value, (_, part) => (typeof part === "string" ? rename(part) : part));
  return renamed === JSON.stringify(value) ? value : JSON.parse(renamed);
}
