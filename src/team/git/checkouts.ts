import { mkdir, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { refuse } from "../refusal.js";
import { Turns } from "../turns.js";
import { manifestIn } from "./open.js";
import { isSafePath } from "./paths.js";
import { changedPaths, isRegular, type Repository, type Tree } from "./repository.js";

/** A commit as plain files, for the tools. */
export interface Checkout {
  dir: string;
  /** The name of its manifest. A job runs in the checkout, so its messages name files as the repository does. */
  manifest: string;
}

/** Checkouts are made from git whenever they are needed, so they need no backup. They hold no symbolic link. */
export class Checkouts {
  readonly #repository: Repository;
  readonly #folder: string;
  readonly #trees = new Map<string, Tree>();
  readonly #turns = new Turns();

  constructor(repository: Repository, folder: string) {
    this.#repository = repository;
    this.#folder = folder;
  }

  /** A module finds the repository's packages in a folder above its checkout, which no manifest can name. */
  async reset(packages: string): Promise<void> {
    await rm(this.#folder, { recursive: true, force: true, maxRetries: 3 });
    await mkdir(this.#folder, { recursive: true });
    await symlink(packages, join(this.#folder, "node_modules"), "junction");
  }

  /** Brings the checkout of that name to a commit, and keeps it there while `work` runs. */
  use<T>(name: string, commit: string, work: (checkout: Checkout) => Promise<T>): Promise<T> {
    return this.#turns.take(name, async () => {
      const dir = join(this.#folder, name);
      const tree = await this.#repository.tree(commit);
      const manifest = manifestIn(tree) ?? refuse(409, "There is no manifest.yaml. Add one.");
      const had = this.#trees.get(name);
      // If this fails half-way, the next use starts afresh.
      this.#trees.delete(name);
      if (!had) await rm(dir, { recursive: true, force: true });
      await this.#write(dir, had ?? new Map(), tree);
      this.#trees.set(name, tree);
      return work({ dir, manifest });
    });
  }

  remove(name: string): Promise<void> {
    return this.#turns.take(name, async () => {
      this.#trees.delete(name);
      await rm(join(this.#folder, name), { recursive: true, force: true });
    });
  }

  async #write(dir: string, had: Tree, tree: Tree): Promise<void> {
    const paths = changedPaths(had, tree).filter(isSafePath);
    for (const path of paths) await rm(join(dir, path), { recursive: true, force: true });
    const files = paths.flatMap((path) => {
      const entry = tree.get(path);
      return entry && isRegular(entry) ? { path: join(dir, path), entry } : [];
    });
    const contents = await this.#repository.read(files.map(({ entry }) => entry));
    for (const [index, { path }] of files.entries()) {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(path, contents[index] ?? "");
    }
  }
}
