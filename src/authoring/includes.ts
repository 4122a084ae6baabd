import { basename, dirname, isAbsolute, relative, resolve } from "node:path";
import { isPlain, read } from "../data-layer/values.js";
import type { Place } from "../manifest/error.js";
import { OUT_OF_REACH } from "./confinement.js";
import { filesNamed, leadsOut, realPath, refuseTooManyTags } from "./included-files.js";
import { InputError, type Location, type Problem, refuse } from "./problems.js";
import { readSource } from "./read/index.js";
import { LIMITS, TOO_MANY_TAGS } from "./read/limits.js";
import { put, type Source } from "./read/source.js";
import { didYouMean, shown } from "./suggest.js";

/** A file that has been read. */
export interface Part {
  file: string;
  source: Source;
}

/** What reading a file gives. */
export interface Known {
  source: Source;
  problems: Problem[];
}

/** Where a value was written: its file, and the way to it there. */
export interface Origin extends Part {
  place: Place;
}

/** The keys that hold things by name, each with its noun. */
const NAMED = { triggers: "trigger", variables: "variable" };
type NamedKey = keyof typeof NAMED;

const INCLUDE_KEYS = ["tags", "triggers", "variables", "include", "$schema"];

/** Reads a manifest and its includes into one value, and remembers where each part came from. */
export class Assembly {
  readonly problems: Problem[] = [];
  readonly files = new Set<string>();
  /** For each inline function: the module that holds it, and the way to it from that module's default export. */
  readonly inline = new Map<unknown, { file: string; place: Place }>();
  /** False when an include could not be read, so that tags and variables may be missing. */
  isWhole = true;
  readonly #path: string;
  readonly texts?: Map<string, string>;
  readonly #known?: Map<string, Known>;
  readonly #seen = new Set<string>();
  readonly #tags: unknown[] = [];
  readonly #named: Partial<Record<NamedKey, Record<string, unknown>>> = {};
  readonly #origins: Record<"tags" | NamedKey, Map<unknown, Origin>> = {
    tags: new Map(),
    triggers: new Map(),
    variables: new Map(),
  };
  #main?: Part;

  constructor(path: string, texts?: Map<string, string>, known?: Map<string, Known>) {
    this.#known = known;
    this.#path = path;
    this.texts = texts;
  }

  /** Throws an `InputError` if the main file cannot be read as a manifest. */
  async assemble(): Promise<Record<string, unknown>> {
    if (!this.#known) await refuseTooManyTags(this.#path, this.texts);
    const main = await this.read(resolve(this.#path));
    const { value, locate } = main.source;
    this.#main = main;
    if (!isPlain(value) || (!("tags" in value) && !("include" in value))) {
      const near = isPlain(value) && Object.keys(value).find((key) => didYouMean(key, ["tags"], ""));
      if (near) refuse(locate([near], near), `unknown key "${near}". Did you mean "tags"?`);
      const mend =
        isPlain(value) && "containerVersion" in value
          ? `It is an export of Google Tag Manager: run "tagwright import gtm" on it.`
          : `Write "tags:", and under it the list of tags.`;
      refuse(locate([]), `"tags" is missing, so this is not a manifest. ${mend}`);
    }
    if (typeof value.policy === "string") this.#seen.add(realPath(resolve(dirname(main.file), value.policy)));
    await this.#add(main, []);
    const { include: _, ...settings } = value;
    const { triggers, variables } = this.#named;
    return { ...settings, variables, triggers, tags: this.#tags };
  }

  /** Counts a file among the manifest's own. It gives what messages call the file, and its unsaved text. */
  note(file: string): { name: string; text?: string } {
    const main = resolve(this.#path);
    const name = file === main ? this.#path : isAbsolute(this.#path) ? file : relative(".", file);
    this.files.add(file);
    return { name, text: this.texts?.get(file) };
  }

  async read(file: string): Promise<Part> {
    const options = { ...this.note(file), problems: this.problems };
    const known = this.#known?.get(file);
    if (known) {
      this.problems.push(...known.problems);
      return { file, source: known.source };
    }
    const source = await readSource(file, options);
    if ("functions" in source) {
      for (const each of source.files) this.files.add(each);
      for (const [code, place] of source.functions) this.inline.set(code, { file, place });
    }
    return { file, source };
  }

  origin(place: Place): Origin {
    const [key, name, ...rest] = place;
    const origin =
      key === "tags" || key === "triggers" || key === "variables" ? this.#origins[key].get(name) : undefined;
    if (origin) return { ...origin, place: [...origin.place, ...rest] };
    if (!this.#main) throw Error("The manifest has not been read yet");
    return { ...this.#main, place };
  }

  locate(place: Place, near?: string): Location {
    const origin = this.origin(place);
    return origin.source.locate(origin.place, near);
  }

  #report({ source }: Part, place: Place, message: string, severity: Problem["severity"] = "error"): void {
    this.problems.push({ severity, ...source.locate(place), message });
  }

  /** `trail` holds the files that led to this one. */
  async #add(part: Part, trail: string[]): Promise<void> {
    const { value, locate } = part.source;
    const isList = Array.isArray(value);
    this.#seen.add(realPath(part.file));
    if (!isList && !isPlain(value)) {
      if (value !== null) this.#report(part, [], `an include cannot be ${shown(value)}. Write "tags:" and a list.`);
      return;
    }
    const keys: Record<string, unknown> = isList ? { tags: value } : value;
    for (const key of trail.length ? Object.keys(keys) : []) {
      if (INCLUDE_KEYS.includes(key)) continue;
      const mend = `An include holds "tags", "triggers" and "variables". Settings go in ${basename(this.#path)}.`;
      const message = `unknown key ${shown(key)}. ${didYouMean(key, INCLUDE_KEYS, mend)}`;
      this.problems.push({ severity: "error", ...locate([key], key), message });
    }
    this.#addTags(part, keys.tags ?? [], isList ? [] : ["tags"]);
    this.#addNamed(part, "triggers", keys.triggers ?? {});
    this.#addNamed(part, "variables", keys.variables ?? {});
    for (const [index, pattern] of [keys.include ?? []].flat().entries()) {
      await this.#include(part, pattern, ["include", index], [...trail, part.file]);
    }
  }

  #addTags(part: Part, tags: unknown, place: Place): void {
    if (!Array.isArray(tags)) {
      this.#report(part, place, `"tags" cannot be ${shown(tags)}. Write a list: in YAML, start each tag with "- ".`);
      return;
    }
    if (this.#tags.length + tags.length > LIMITS.tags) refuse(part.source.locate(place), TOO_MANY_TAGS);
    for (const [index, tag] of tags.entries()) {
      this.#origins.tags.set(this.#tags.push(tag) - 1, { ...part, place: [...place, index] });
    }
  }

  #addNamed(part: Part, key: NamedKey, written: unknown): void {
    if (!isPlain(written)) {
      const mend =
        key === "triggers"
          ? `Here each has a name. A tag's own list is indented under that tag.`
          : "Write each as name: value.";
      this.#report(part, [key], `"${key}" cannot be ${shown(written)}. ${mend}`);
      return;
    }
    for (const [name, value] of Object.entries(written)) {
      const place = [key, name];
      if (this.#origins[key].has(name)) {
        const { file } = this.locate(place);
        this.#report(part, place, `the ${NAMED[key]} "${name}" is already defined in ${file}. Rename one of them.`);
        continue;
      }
      this.#named[key] ??= {};
      put(this.#named[key], name, value);
      this.#origins[key].set(name, { ...part, place });
    }
  }

  async #include(part: Part, written: unknown, place: Place, trail: string[]): Promise<void> {
    if (typeof written !== "string" || !written.trim()) {
      return this.#report(part, place, `"include" cannot hold ${shown(written)}. Write a path, such as tags/*.yaml.`);
    }
    const pattern = written.trim().replaceAll("\\", "/");
    if (pattern.startsWith("!")) return;
    const cwd = dirname(part.file);
    const named = resolve(cwd, pattern);
    if (leadsOut(part.file, pattern)) return this.#report(part, place, OUT_OF_REACH);
    if (trail.includes(named)) {
      const cycle = [...trail.slice(trail.indexOf(named)), named].map((file) => basename(file)).join(" → ");
      return this.#report(part, place, `these files include each other in a cycle: ${cycle}. Take one out.`);
    }
    const files = this.texts?.has(named)
      ? [named]
      : await filesNamed(part.file, pattern, read(part.source.value, ["include"]));
    if (!files.length && /[*?{[]/.test(pattern)) {
      this.#report(part, place, `no file matches "${pattern}". Write it from this file's folder.`, "warning");
    } else if (!files.length) {
      this.isWhole = false;
      this.#report(part, place, `there is no file "${pattern}". Write its path from this file's folder.`);
    }
    for (const file of files) {
      if (this.#seen.has(realPath(file))) continue;
      const included = await this.read(file).catch((error) => {
        if (!(error instanceof InputError)) throw error;
        this.isWhole = false;
        this.problems.push(...error.problems);
      });
      if (included) await this.#add(included, trail);
    }
  }
}
