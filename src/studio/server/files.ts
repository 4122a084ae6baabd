import { createHash } from "node:crypto";
import { access, constants, readFile, realpath } from "node:fs/promises";
import { basename, dirname, extname, relative, sep } from "node:path";
import { fieldsOf, isSame, listOf, toPlain } from "../../authoring/diff/plain.js";
import { writeTogether } from "../../authoring/files.js";
import type { Loaded } from "../../authoring/index.js";
import { InputError } from "../../authoring/problems.js";
import { type Decoded, decodeText } from "../../authoring/read/text.js";
import type { Contents, ManifestFile } from "../protocol.js";
import { editYaml, valueOfYaml } from "../yaml/edit.js";
import { encodeText } from "./encoding.js";

/** One of the manifest's own files, as it was last read. */
export interface OpenFile {
  path: string;
  shown: ManifestFile;
  /** Present if it can be edited. */
  yaml?: Decoded & { value: unknown };
}

/** A file's new text. */
export interface Rewrite {
  file: OpenFile;
  before: string;
  after: string;
  bytes: Buffer;
}

/** A file is no longer what an edit was made against. */
export class Conflict extends InputError {
  constructor(file: string) {
    super(`${file} has changed on disk since you began to edit, so nothing was saved.`);
  }
}

const OWN_KEYS = ["tags", "variables", "include"];

const versionOf = (bytes: Uint8Array): string => createHash("sha256").update(bytes).digest("hex");
const isYaml = (path: string): boolean => /\.ya?ml$/i.test(path);
const bytesOf = (path: string): Promise<Buffer> => readFile(path).catch(() => Buffer.alloc(0));

function whyNotYaml(path: string): string {
  const what = /\.[cm]?[jt]s$/i.test(path) ? "is a program" : `is a ${extname(path).slice(1).toUpperCase()} file`;
  return `${basename(path)} ${what}, and the studio can only save YAML without disturbing the rest of a file. Edit it in its own editor, or turn it into YAML with "tagwright convert ${basename(path)} --to yaml".`;
}

async function openYaml(path: string, file: string, bytes: Buffer): Promise<OpenFile["yaml"] | string> {
  try {
    const decoded = decodeText(bytes, file);
    const value = valueOfYaml(decoded.text, file);
    if (/\r(?!\n)/.test(decoded.text) || !encodeText(decoded, file).equals(bytes)) {
      return `${file} has line endings or marks that the studio could not keep. Save it as UTF-8 with LF or CRLF.`;
    }
    const isWritable = await access(path, constants.W_OK).then(
      () => true,
      () => false,
    );
    return isWritable ? { ...decoded, value } : `${file} is write-protected.`;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `${file} has a mistake in its YAML. Mend it in your editor, and the studio follows.`;
  }
}

/** An included file may be a bare list of tags. */
const contentsOf = (value: unknown): Pick<Contents, "tags" | "variables"> => ({
  tags: Array.isArray(value) ? value : listOf(fieldsOf(value).tags),
  variables: fieldsOf(fieldsOf(value).variables),
});

/** The files that hold the manifest's tags and variables. Its policy is not among them. */
export async function openFiles(loaded: Loaded): Promise<OpenFile[]> {
  const understood = contentsOf(toPlain(loaded.manifest));
  const files: OpenFile[] = [];
  for (const path of loaded.files) {
    const file = relative(loaded.dir, path).replaceAll(sep, "/");
    const bytes = await bytesOf(path);
    const other = [loaded.file, path].find((each) => !isYaml(each));
    const yaml = other ? whyNotYaml(other) : await openYaml(path, file, bytes);
    const known = { file, version: versionOf(bytes) };
    if (typeof yaml === "object") {
      const holdsTags = Array.isArray(yaml.value) || OWN_KEYS.some((key) => key in fieldsOf(yaml.value));
      if (holdsTags) files.push({ path, yaml, shown: { ...known, ...contentsOf(yaml.value) } });
      continue;
    }
    const isHere = (...place: (string | number)[]): boolean => loaded.origin(place).file === path;
    const tags = understood.tags.filter((_, index) => isHere("tags", index));
    const variables = Object.entries(understood.variables).filter(([name]) => isHere("variables", name));
    const shown = { ...known, readOnly: yaml, tags, variables: Object.fromEntries(variables) };
    if (path === loaded.file || tags.length || variables.length) files.push({ path, shown });
  }
  return files;
}

/** The file's value with these tags and variables. Nothing else in it can be changed from the studio. */
function withContents(value: unknown, edit: Contents): unknown {
  const hasVariables = Object.keys(edit.variables).length > 0;
  if (Array.isArray(value) && !hasVariables) return edit.tags;
  const had = contentsOf(value);
  const entries = Object.entries(fieldsOf(value));
  if (hasVariables && !entries.some(([key]) => key === "variables")) {
    const position = entries.findIndex(([key]) => key === "tags");
    entries.splice(position < 0 ? entries.length : position, 0, ["variables", {}]);
  }
  const result = Object.fromEntries(entries);
  if (!isSame(had.tags, edit.tags) || Array.isArray(value)) result.tags = edit.tags;
  if (!isSame(had.variables, edit.variables)) result.variables = edit.variables;
  if (!hasVariables && Object.keys(had.variables).length && entries.length > 1) delete result.variables;
  return result;
}

export function rewrite(files: OpenFile[], edits: Contents[]): Rewrite[] {
  return edits.flatMap((edit) => {
    const file = files.find(({ shown }) => shown.file === edit.file);
    if (!file) throw new InputError(`${edit.file} is not one of the manifest's files.`);
    if (file.shown.version !== edit.version) throw new Conflict(edit.file);
    if (!file.yaml) throw new InputError(file.shown.readOnly ?? "");
    const { text: before, value } = file.yaml;
    const after = editYaml(before, withContents(value, edit), edit.file, value);
    const bytes = encodeText({ ...file.yaml, text: after }, edit.file);
    // An encoding with no mark is told from the text, so new text could make a file read as another.
    if (decodeText(bytes, edit.file).text !== after) throw new InputError(`Save ${edit.file} as UTF-8 first.`);
    return after === before ? [] : { file, before, after, bytes };
  });
}

export const isAsRead = async ({ path, shown }: OpenFile): Promise<boolean> =>
  versionOf(await bytesOf(path)) === shown.version;

/** Writes all of the files, or none if any is no longer as it was read. A link stays a link. */
export async function save(rewrites: Rewrite[]): Promise<void> {
  const targets: [string, Buffer][] = [];
  for (const { file, bytes } of rewrites) {
    if (!(await isAsRead(file))) throw new Conflict(file.shown.file);
    targets.push([await realpath(file.path), bytes]);
  }
  if (targets[0]) await writeTogether(dirname(targets[0][0]), targets);
}
