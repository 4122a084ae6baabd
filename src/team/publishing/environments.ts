import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Snapshot } from "../../authoring/diff/snapshot.js";
import { type Kept, readHistory, readSnapshot } from "../../build/releases.js";
import { containerFiles } from "../../ssr/container-files.js";
import type { FileServer } from "../../ssr/types.js";
import { refuse } from "../refusal.js";

export const isName = (env: string): boolean => /^[A-Za-z0-9][\w-]{0,62}$/.test(env);

/** Each environment's ordinary release folder, and the container that is served from it. */
export class Environments {
  readonly #folder: string;
  readonly #servers = new Map<string, FileServer>();

  constructor(folder: string) {
    this.#folder = folder;
  }

  folderOf(env: string): string {
    return isName(env)
      ? join(this.#folder, env)
      : refuse(400, `An environment's name has only letters, digits, "-" and "_".`);
  }

  /** Those that have a live release. */
  async names(): Promise<string[]> {
    const names = await readdir(this.#folder).catch(() => []);
    return names.filter((env) => isName(env) && existsSync(join(this.#folder, env, "release.json")));
  }

  /** Serves what the folder holds now. Until this has ended, visitors get the whole of the last release. */
  async serve(env: string): Promise<void> {
    this.#servers.set(env, await containerFiles(this.folderOf(env)));
  }

  serverOf(env: string): FileServer | undefined {
    return this.#servers.get(env);
  }

  history(env: string): Promise<Kept[]> {
    return readHistory(this.folderOf(env));
  }

  async snapshot(env: string, hash: string): Promise<Snapshot> {
    const kept = (await this.history(env)).find((release) => release.hash === hash);
    return readSnapshot(kept ?? refuse(404, `"${env}" has no such release.`));
  }

  async live(env: string): Promise<{ hash: string; snapshot: Snapshot; bytes: number } | undefined> {
    const kept = (await this.history(env)).find(({ live }) => live);
    return kept && { hash: kept.hash, snapshot: await readSnapshot(kept), bytes: kept.sizes.gzip };
  }
}
