import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { access, constants, readFile, realpath } from "node:fs/promises";
import { basename, dirname, extname, join, posix, relative, sep } from "node:path";
import { type Fields, fieldsOf, isSame, keysOf, listOf, own, toPlain } from "../../authoring/diff/plain.js";
import { writeTogether } from "../../authoring/files.js";
import type { Loaded } from "../../authoring/index.js";
import { InputError } from "../../authoring/problems.js";
import { type Decoded, decodeText } from "../../authoring/read/text.js";
import { manifestKeys } from "../../authoring/schema/manifest.js";
import { ordered, withKey } from "../ordered.js";
import type { Contents, ManifestFile } from "../protocol.js";
import { editYaml, valueOfYaml } from "../yaml/edit.js";
import { editTogether } from "../yaml/moves.js";
import { inWrittenOrder } from "../yaml/order.js";
import { encodeText } from "./encoding.js";

/** A file, and the version of it that was read. */
interface Versioned {
  path: string;
  shown: Pick<Contents, "file" | "version">;
}

/** One of the manifest's own files, as it was last read. */
export interface OpenFile {
  path: string;
  shown: ManifestFile;
  /** Present if it can be edited. */
  yaml?: Decoded & { value: unknown };
}

/** A file's new text. */
export interface Rewrite {
  file: Versioned;
  before: string;
  after: string;
  bytes: Buffer;
}

/** A file is no longer what an edit was made against. */
export class Conflict extends InputError {
  readonly file: string;

  constructor(file: string) {
    super(`${file} has changed on disk since you began to edit, so nothing was saved.`);
    this.file = file;
  }
}

/** In the order in which a file gets them, below its settings. */
const LISTS = ["variables", "triggers", "tags"];
const OWN_KEYS = [...LISTS, "include"];
/** The policy binds the analyst, and the includes decide which files are in reach. */
const NO_SETTINGS = [...OWN_KEYS, "policy", "$schema"];

export const settingsOf = (value: unknown): Fields =>
  ordered(Object.entries(fieldsOf(value)).filter(([key]) => !NO_SETTINGS.includes(key)));

export const isWritable = (path: string): Promise<boolean> =>
  access(path, constants.W_OK).then(
    () => true,
    () => false,
  );

export const versionOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");
const isYaml = (path: string): boolean => /\.ya?ml$/i.test(path);
const bytesOf = (path: string): Promise<Buffer> => readFile(path).catch(() => Buffer.alloc(0));

function whyNotYaml(path: string): string {
  const what = /\.[cm]?[jt]s$/i.test(path) ? "is a program" : `is a ${extname(path).slice(1).toUpperCase()} file`;
  return `${basename(path)} ${what}, and the studio can only save YAML without disturbing the rest of a file. Edit it in its own editor, or turn it into YAML with "tagwright convert ${basename(path)} --to yaml".`;
}

async function openYaml(path: string, file: string, bytes: Buffer): Promise<OpenFile["yaml"] | string> {
  try {
    const decoded = decodeText(bytes, file);
    const value = inWrittenOrder(valueOfYaml(decoded.text, file), decoded.text);
    if (/\r(?!\n)/.test(decoded.text) || !encodeText(decoded, file).equals(bytes)) {
      return `${file} has line endings or marks that the studio could not keep. Save it as UTF-8 with LF or CRLF.`;
    }
    return (await isWritable(path)) ? { ...decoded, value } : `${file} is write-protected.`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${file} has a mistake in its YAML. Mend it in your editor, and the studio follows.`;
  }
}

/** An included file may be a bare list of tags. */
const contentsOf = (value: unknown): Pick<Contents, "tags" | "triggers" | "variables"> => ({
  tags: Array.isArray(value) ? value : listOf(fieldsOf(value).tags),
  triggers: fieldsOf(fieldsOf(value).triggers),
  variables: fieldsOf(fieldsOf(value).variables),
});

/** The files that hold the manifest's tags, triggers and variables. Its policy is not among them. */
export async function openFiles(loaded: Loaded): Promise<OpenFile[]> {
  const whole = toPlain(loaded.written);
  const understood = contentsOf(whole);
  const files: OpenFile[] = [];
  for (const path of loaded.files) {
    const file = relative(loaded.dir, path).replaceAll(sep, "/");
    const bytes = await bytesOf(path);
    const other = [loaded.file, path].find((each) => !isYaml(each));
    const yaml = other ? whyNotYaml(other) : await openYaml(path, file, bytes);
    const known = { file, version: versionOf(bytes) };
    const settingsIn = (value: unknown): Fields | undefined => (path === loaded.file ? settingsOf(value) : undefined);
    if (typeof yaml === "object") {
      const onlyTags = Array.isArray(yaml.value);
      const shown = { ...known, ...contentsOf(yaml.value), settings: settingsIn(yaml.value), onlyTags };
      const holdsTags = onlyTags || OWN_KEYS.some((key) => key in fieldsOf(yaml.value));
      if (holdsTags) files.push({ path, yaml, shown });
      continue;
    }
    const isHere = (...place: (string | number)[]): boolean => loaded.origin(place).file === path;
    const tags = understood.tags.filter((_, index) => isHere("tags", index));
    const named = (list: "triggers" | "variables"): Fields =>
      ordered(Object.entries(understood[list]).filter(([name]) => isHere(list, name)));
    const [triggers, variables] = [named("triggers"), named("variables")];
    const shown = { ...known, readOnly: yaml, tags, triggers, variables, settings: settingsIn(whole) };
    if (path === loaded.file || tags.length || hasAny(triggers) || hasAny(variables)) files.push({ path, shown });
  }
  return files;
}

const hasAny = (fields: Fields): boolean => Object.keys(fields).length > 0;

/** The file's value with these contents. Nothing else in it can be changed from the studio. */
export function withContents(value: unknown, edit: Contents, settings?: Fields): unknown {
  if (Array.isArray(value) && !hasAny(edit.variables) && !hasAny(edit.triggers)) return edit.tags;
  const had = contentsOf(value);
  const order = [...Object.keys(manifestKeys.shape).filter((key) => !LISTS.includes(key)), ...LISTS];
  let result = Array.isArray(value) ? { tags: value } : fieldsOf(value);
  const set = (key: string, part: unknown): void => {
    result = withKey(result, key, part, order);
  };
  if (!isSame(had.tags, edit.tags)) set("tags", edit.tags);
  for (const list of ["variables", "triggers"] as const) {
    if (isSame(had[list], edit[list])) continue;
    // A file's last key stays, by which it is known as a part of the manifest.
    set(list, hasAny(edit[list]) || Object.keys(result).length === 1 ? edit[list] : undefined);
  }
  const wanted = settingsOf(edit.settings ?? settings);
  if (settings) for (const key of keysOf(settings, wanted)) set(key, own(wanted, key));
  return result;
}

function withIds(value: unknown, renamed: Contents["renamed"] = []): unknown {
  if (!renamed.length) return value;
  const ids = new Map(renamed);
  const tags = contentsOf(value).tags.map((tag, index) =>
    ids.has(index) ? withKey(fieldsOf(tag), "id", ids.get(index)) : tag,
  );
  return Array.isArray(value) ? tags : withKey(fieldsOf(value), "tags", tags);
}

/** A new folder's file, which may stand only beside a file that is included already. */
function newFile([main, ...included]: OpenFile[], file: string): OpenFile | undefined {
  const beside = included.find(({ shown }) => posix.dirname(shown.file) === posix.dirname(file));
  if (!main || !beside || !/^[\p{L}\p{N}-]+\.yaml$/u.test(posix.basename(file))) return;
  const path = join(dirname(beside.path), posix.basename(file));
  if (existsSync(path))
    throw new InputError(
      `${file} is there already, and the manifest does not include it. Give the folder another name.`,
    );
  const shown = { file, version: "", tags: [], triggers: {}, variables: {} };
  return { path, shown, yaml: { text: "", encoding: "utf-8", bom: false, value: null } };
}

/** The new text of each file that the edits change. A new file is added to the main file's `include`. */
export function rewrite(known: OpenFile[], given: Contents[]): Rewrite[] {
  const isNew = ({ file, version }: Contents): boolean => !version && !known.some(({ shown }) => shown.file === file);
  const added = given.filter(isNew).flatMap(({ file }) => newFile(known, file) ?? []);
  const [main] = known;
  const files = [...known, ...added];
  const edits =
    main && added.length && !given.some(({ file }) => file === main.shown.file) ? [main.shown, ...given] : given;
  const withIncludes = (value: unknown): Fields =>
    withKey(fieldsOf(value), "include", [...listOf(own(value, "include")), ...added.map(({ shown }) => shown.file)]);
  const plans = edits.map((edit) => {
    const file = files.find(({ shown }) => shown.file === edit.file);
    if (!file) throw new InputError(`${edit.file} is not one of the manifest's files.`);
    if (file.shown.version !== edit.version) throw new Conflict(edit.file);
    if (!file.yaml) throw new InputError(file.shown.readOnly ?? "");
    const { text, value } = file.yaml;
    const wanted = withContents(value, edit, file.shown.settings);
    const after = file === main && added.length ? withIncludes(wanted) : wanted;
    // A tag is found in the text by its id, so new ids are written first.
    const before = withIds(value, edit.renamed);
    return {
      open: file,
      yaml: file.yaml,
      file: edit.file,
      text: editYaml(text, before, edit.file, value),
      before,
      after,
    };
  });
  const texts = editTogether(plans);
  return plans.flatMap(({ open, yaml, file }, index) => {
    const before = yaml.text;
    const after = texts[index] ?? before;
    const bytes = encodeText({ ...yaml, text: after }, file);
    // An encoding with no mark is told from the text, so new text could make a file read as another.
    if (decodeText(bytes, file).text !== after) throw new InputError(`Save ${file} as UTF-8 first.`);
    return after === before ? [] : { file: open, before, after, bytes };
  });
}

export const isAsRead = async ({ path, shown }: Versioned): Promise<boolean> =>
  (await readFile(path).then(versionOf, () => "")) === shown.version;

/** Writes all of the files, or none if any is no longer as it was read. A link stays a link. */
export async function save(rewrites: Rewrite[]): Promise<void> {
  const targets: [string, Buffer][] = [];
  for (const { file, bytes } of rewrites) {
    if (!(await isAsRead(file))) throw new Conflict(file.shown.file);
    targets.push([file.shown.version ? await realpath(file.path) : file.path, bytes]);
  }
  if (targets[0]) await writeTogether(dirname(targets[0][0]), targets);
}
