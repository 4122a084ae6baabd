import { resolve } from "node:path";
import { structuredPatch } from "diff";
import { diffSnapshots } from "../../authoring/diff/index.js";
import { type Snapshot, snapshotOf } from "../../authoring/diff/snapshot.js";
import { checkManifest, type Loaded } from "../../authoring/index.js";
import { isError, type Problem, problemsOf } from "../../authoring/problems.js";
import { checkBundles } from "../../build/check.js";
import { buildContainer, type Container } from "../../build/container.js";
import { withInspector } from "../../build/debug.js";
import type { Contents, Review } from "../protocol.js";
import { type OpenFile, openFiles, type Rewrite, rewrite, save } from "./files.js";

/** The manifest as it is on disk. */
export interface Saved {
  /** These two are from the last time that the main file could be read. */
  loaded?: Loaded;
  files: OpenFile[];
  problems: Problem[];
  /** When the reading began. */
  readAt: number;
  /** The last good build, with the inspector over the page, and the manifest that it came from. */
  good?: { container: Container; loaded: Loaded };
}

interface Draft {
  loaded?: Loaded;
  problems: Problem[];
  rewrites: Rewrite[];
}

function patchOf({ file, before, after }: Rewrite): Review["patches"][number] {
  const { hunks } = structuredPatch("", "", before, after, "", "", { context: 2 });
  const lines = hunks.flatMap(({ newStart, lines }) => [`@line ${newStart}`, ...lines]);
  return { file: file.shown.file, lines: lines.filter((line) => !line.startsWith("\\")) };
}

function asWritten(files: OpenFile[], edits: Contents[]): Snapshot {
  const contents = files.map(({ shown }) => edits.find(({ file }) => file === shown.file) ?? shown);
  const variables = Object.fromEntries(contents.flatMap((each) => Object.entries(each.variables)));
  return { formatVersion: 1, manifest: { tags: contents.flatMap(({ tags }) => tags), variables }, modules: {} };
}

/** A manifest on disk, its debug containers, and what edits would make of it. */
export class Workspace {
  readonly manifest: string;
  readonly env: string;
  saved: Saved = { files: [], problems: [], readAt: 0 };
  /** The container of the latest good draft, which reports to the studio. */
  preview?: Container;
  #draft?: { key: string; saved: Saved; result: Draft };
  #queue: Promise<unknown> = Promise.resolve();

  constructor(manifest: string, env: string) {
    this.manifest = manifest;
    this.env = env;
  }

  /** Reading, checking and saving take turns, so each sees the whole result of the one before. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** A fault that only bundling finds is added to `problems`. */
  async #build(loaded: Loaded | undefined, problems: Problem[], reportTo?: string): Promise<Container | undefined> {
    if (!loaded || problems.some(isError)) return;
    try {
      return await buildContainer(loaded, {
        env: this.env,
        minify: false,
        observe: withInspector(loaded, { reportTo }),
      });
    } catch (error) {
      problems.push(...problemsOf(error, this.manifest));
    }
  }

  async read(): Promise<void> {
    const readAt = Date.now();
    const { loaded, problems } = await checkManifest(this.manifest, { env: this.env });
    const readOnly = `${this.manifest} cannot be read just now. Mend it in your editor, and the studio follows.`;
    const files = loaded
      ? await openFiles(loaded)
      : this.saved.files.map(({ path, shown }) => ({ path, shown: { ...shown, readOnly } }));
    this.saved = { loaded: loaded ?? this.saved.loaded, files, problems, readAt, good: this.saved.good };
  }

  /** Builds what was last read, unless it has errors. */
  async rebuild(): Promise<void> {
    const { loaded, problems } = this.saved;
    const container = await this.#build(loaded, problems);
    if (!container || !loaded) return;
    this.saved.good = { container, loaded };
    // A release also holds the server's and the relay's modules.
    problems.push(...(await checkBundles(loaded, { env: this.env })));
  }

  async draft(edits: Contents[]): Promise<Draft> {
    const { saved } = this;
    const key = JSON.stringify(edits);
    if (this.#draft?.key === key && this.#draft.saved === saved) return this.#draft.result;
    const rewrites = rewrite(saved.files, edits);
    const texts = new Map(rewrites.map(({ file, after }) => [resolve(file.path), after]));
    const { loaded, problems } = texts.size ? await checkManifest(this.manifest, { env: this.env, texts }) : saved;
    this.#draft = { key, saved, result: { loaded, problems, rewrites } };
    return this.#draft.result;
  }

  async review(edits: Contents[]): Promise<Review> {
    const { loaded, problems, rewrites } = await this.draft(edits);
    const { files, loaded: before, problems: known } = this.saved;
    if (!rewrites.length) return { problems, changes: [], patches: [] };
    // What has an error is missing from a loaded manifest, and would read as removed.
    const isWhole = before && loaded && ![...known, ...problems].some(isError);
    const changes = isWhole
      ? diffSnapshots(snapshotOf(before), snapshotOf(loaded))
      : diffSnapshots(asWritten(files, []), asWritten(files, edits));
    return { problems, changes, patches: rewrites.map(patchOf) };
  }

  /** Builds the preview's container. A faulty draft leaves the last good one, and gives its problems. */
  async buildPreview(edits: Contents[], studio: string): Promise<Problem[]> {
    const draft = await this.draft(edits);
    const problems = [...draft.problems];
    const container = await this.#build(draft.loaded, problems, studio);
    this.preview = container ?? this.preview ?? (await this.#build(this.saved.good?.loaded, [], studio));
    return problems;
  }

  async save(edits: Contents[]): Promise<void> {
    await save(rewrite(this.saved.files, edits));
    await this.read();
  }
}
