import { type Fields, fieldsOf } from "../../../authoring/diff/plain.js";
import {
  draftWith,
  type Item,
  idOf,
  inFileOrder,
  type List,
  newKey,
  type Part,
  titleOf,
  withVariableRenamed,
} from "./draft.js";
import { commit } from "./history.js";
import { draft, offered, project, saved, show, toast, whyReadOnly } from "./store.js";

const slugOf = (name: unknown): string =>
  String(name ?? "")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "") || "tag";

/** A name that no other item has. */
function unused(list: List, name: string, except?: Item): string {
  const taken = new Set(draft.value[list].filter(({ key }) => key !== except?.key).map(idOf));
  const numbered = (count: number): string => (count > 1 ? `${name}${list === "tags" ? "-" : "_"}${count}` : name);
  let count = 1;
  while (taken.has(numbered(count))) count++;
  return numbered(count);
}

export function update(list: Part, item: Item, value: unknown): void {
  commit({
    ...draft.value,
    [list]: draft.value[list].map((each) => (each.key === item.key ? { ...each, value } : each)),
  });
}

/** Until a tag is saved or given an id of its own, its id follows its name. */
export function updateTag(item: Item, tag: Fields): void {
  const { name } = fieldsOf(item.value);
  const isNew = !saved.value.tags.some(({ key }) => key === item.key);
  const follows = isNew && tag.name !== name && idOf(item) === unused("tags", slugOf(name), item);
  update("tags", item, follows ? { ...tag, id: unused("tags", slugOf(tag.name), item) } : tag);
}

function insert(list: List, item: Omit<Item, "key">, after?: Item): number {
  const key = newKey();
  const items = draft.value[list];
  const position = after ? items.indexOf(after) + 1 : items.length;
  commit({ ...draft.value, [list]: inFileOrder(items.toSpliced(position, 0, { ...item, key }), project.value.files) });
  show(list, key);
  requestAnimationFrame(() => {
    const title = document.querySelector<HTMLInputElement>(".title-input");
    title?.focus();
    title?.select();
  });
  return key;
}

const mainFile = (): string => project.value.files[0]?.file ?? "";

/** Adds a tag and opens its form. Its id comes from its name. `offers` lead its placeholder menus, as `event.data.value`. */
export function addTag(tag: Fields, offers: string[] = []): void {
  const { id, ...rest } = tag;
  const key = insert("tags", { file: mainFile(), value: { id: unused("tags", slugOf(id ?? tag.name)), ...rest } });
  offered.value = { ...offered.value, [key]: offers };
}

export function add(list: List): void {
  const file = mainFile();
  if (list === "tags") addTag({ name: "New tag", triggers: [{ type: "pageView" }], template: "pixel" });
  else if (list === "triggers") insert(list, { file, name: unused(list, "New trigger"), value: { type: "event" } });
  else insert(list, { file, name: unused(list, "new_variable"), value: { type: "data" } });
}

/** The copy of a tag from a file that cannot be edited goes into the main file. */
export function copy(list: List, item: Item): void {
  const [file, after] = whyReadOnly(item.file) ? [mainFile()] : [item.file, item];
  const name = `${titleOf(item)} copy`;
  const tag = { ...fieldsOf(item.value), id: unused("tags", slugOf(name)), name };
  const variable = { name: unused("variables", `${item.name}_copy`), value: item.value };
  insert(list, list === "tags" ? { file, value: tag } : { file, ...variable }, after);
}

export function remove(list: List, item: Item): void {
  const position = draft.value[list].indexOf(item);
  const rest = draft.value[list].toSpliced(position, 1);
  commit({ ...draft.value, [list]: rest });
  show(list, (rest[position] ?? rest.at(-1))?.key);
  toast.value = { text: `Deleted “${titleOf(item)}”.`, canUndo: true };
}

/** Renames a variable in every tag and variable that reads it. It gives the name that the variable now has. */
export function renameVariable(item: Item, wanted: string): string {
  const from = idOf(item);
  const to = unused("variables", wanted.trim().replace(/[.{}\s]+/g, "_") || from, item);
  const renamed = (each: Item): Item => {
    const value = whyReadOnly(each.file) ? each.value : withVariableRenamed(each.value, from, to);
    return { ...each, value, name: each.key === item.key ? to : each.name };
  };
  const next = draftWith((part) => (part === "sources" ? draft.value.sources : draft.value[part].map(renamed)));
  if (to !== from) commit(next);
  return to;
}

export function discard(): void {
  commit(saved.value);
  toast.value = { text: "Discarded your changes.", canUndo: true };
}
