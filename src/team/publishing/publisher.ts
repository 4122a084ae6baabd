import { publish, rollback } from "../../build/releases.js";
import { ENTRY_WITH_ID, type Paging, pageOf } from "../lists.js";
import type { Parts } from "../parts.js";
import { audit, whoIs } from "../people/audit.js";
import type { List, Person, Publication } from "../protocol.js";
import { refuse } from "../refusal.js";
import { Turns } from "../turns.js";
import type { Workspaces } from "../workspaces/workspaces.js";
import type { Environments } from "./environments.js";
import { type Hooks, runHooks } from "./hooks.js";

/** How far a publication has come, in the column `pending`. A start after a crash goes on from there. */
const [INTENDED, LIVE] = [2, 1];

type Listener = (publication: Publication) => Promise<void>;

/** Publishes and rolls back, one at a time. */
export class Publisher {
  readonly turns = new Turns();
  readonly #parts: Parts;
  readonly #workspaces: Workspaces;
  readonly #environments: Environments;
  readonly #hooks: Hooks;
  readonly #beforeServing: Listener;

  constructor(parts: Parts, workspaces: Workspaces, environments: Environments, hooks: Hooks, beforeServing: Listener) {
    this.#beforeServing = beforeServing;
    this.#parts = parts;
    this.#workspaces = workspaces;
    this.#environments = environments;
    this.#hooks = hooks;
  }

  history(env: string, paging: Paging): List<Publication> {
    const where = `env = ? AND pending IS NOT ${INTENDED}`;
    return pageOf(
      this.#parts.store,
      { table: "publication", item: ENTRY_WITH_ID, where, values: [env], newestFirst: true },
      paging,
    );
  }

  /** Builds the approved commit itself. Publishing to production also moves the main line to it. */
  publish(by: Person, workspace: string, env: string, note?: string): Promise<Publication> {
    const { checkouts, lanes, mainLine } = this.#parts;
    const workspaces = this.#workspaces;
    const folder = this.#environments.folderOf(env);
    const approvalOf = async (commit: string, moves: boolean) => {
      const { approved } = workspaces.record(workspace);
      if (approved?.commit !== commit) refuse(409, "This workspace has not been approved as it is now.");
      if (await mainLine.advance(commit, moves)) return approved;
      return refuse(
        409,
        "The main line has moved since this was approved. Submit it again, which brings it up to date.",
      );
    };
    return this.turns.take("", async () => {
      await mainLine.sync();
      const { commit, by: approvedBy } = await approvalOf(await workspaces.head(workspace), false);
      const { release, files, snapshot } = await checkouts.use("publish", commit, ({ dir, manifest }) =>
        lanes.slow.run("prepareRelease", dir, manifest, { env }),
      );
      const entry = {
        action: "publish",
        env,
        person: whoIs(by),
        release: release.hash,
        note,
        workspace,
        commit,
        approvedBy,
      } as const;
      const publication = await workspaces.inTurn(workspace, async (head) => {
        if (head !== commit)
          refuse(409, "The workspace was edited while it was being built, which withdrew its approval.");
        await approvalOf(commit, env === "production");
        return this.#makeLive(entry, () => publish(folder, release, files, snapshot));
      });
      await mainLine.sync();
      return this.#announce(publication);
    });
  }

  /** Makes a kept release live again: by default the one that the live one replaced. The main line stays as it is. */
  rollBack(by: Person, env: string, hash?: string, note?: string): Promise<Publication> {
    return this.turns.take("", async () => {
      const history = await this.#environments.history(env);
      const release = hash ?? history.find(({ live }) => live)?.previous;
      if (!release || !history.some((kept) => kept.hash === release))
        refuse(hash ? 404 : 409, `"${env}" has no such release to go back to.`);
      const entry = { action: "rollback", env, person: whoIs(by), release, note } as const;
      return this.#announce(await this.#makeLive(entry, () => rollback(this.#environments.folderOf(env), release)));
    });
  }

  /** Settles what a crash has left half-done, and starts to serve each environment. */
  async recover(): Promise<void> {
    const pendingAt = (stage: number): Publication[] =>
      this.#parts.store.items(`SELECT ${ENTRY_WITH_ID} AS item FROM publication WHERE pending = ? ORDER BY id`, stage);
    for (const publication of pendingAt(INTENDED)) await this.#settle(publication);
    for (const env of await this.#environments.names()) await this.#environments.serve(env);
    for (const publication of pendingAt(LIVE)) void this.turns.take("", () => this.#announce(publication));
  }

  async #makeLive(written: Omit<Publication, "id" | "time">, write: () => Promise<unknown>): Promise<Publication> {
    const { store } = this.#parts;
    const entry = { time: new Date().toISOString(), ...written };
    store.run(
      "INSERT INTO publication (env, pending, entry) VALUES (?, ?, ?)",
      entry.env,
      INTENDED,
      JSON.stringify(entry),
    );
    const publication = { id: String(store.value("SELECT max(id) FROM publication")), ...entry };
    try {
      await write();
    } catch (error) {
      await this.#settle(publication);
      throw error;
    }
    await this.#record(publication);
    return publication;
  }

  /** A folder's `release.json` is written last, and decides. Its other files are laid out again to agree with it. */
  async #settle(publication: Publication): Promise<void> {
    const live = (await this.#environments.history(publication.env)).find((release) => release.live);
    if (live)
      await rollback(this.#environments.folderOf(publication.env), live.hash).catch(({ message }) =>
        this.#parts.warn(message),
      );
    if (live?.hash === publication.release) await this.#record(publication);
    else this.#parts.store.run("DELETE FROM publication WHERE id = ?", publication.id);
  }

  async #record(publication: Publication): Promise<void> {
    const { id, action, env, person, release, note, workspace, commit } = publication;
    const { store, warn } = this.#parts;
    await this.#beforeServing(publication).catch(({ message }) => warn(message));
    await this.#environments.serve(env);
    store.transaction(() => {
      store.run("UPDATE publication SET pending = ? WHERE id = ?", LIVE, id);
      if (workspace && env === "production")
        store.run("UPDATE workspace SET record = json_set(record, '$.published', ?) WHERE name = ?", commit, workspace);
      audit(store, person, action, { workspace, env, release, commit, note });
    });
    if (workspace) this.#workspaces.tell(workspace);
  }

  async #announce(publication: Publication): Promise<Publication> {
    const { store, warn } = this.#parts;
    const hookProblem = await runHooks(this.#hooks, this.#environments.folderOf(publication.env), publication);
    if (hookProblem) warn(hookProblem);
    const done = { ...publication, hookProblem };
    store.run("UPDATE publication SET pending = NULL, entry = ? WHERE id = ?", JSON.stringify(done), done.id);
    return done;
  }
}
