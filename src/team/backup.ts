import { existsSync } from "node:fs";
import { cp, mkdir, readdir } from "node:fs/promises";
import { join, resolve } from "node:path";
import { isTemporary } from "../authoring/files.js";
import { InputError } from "../authoring/problems.js";
import { dataFolderOf, openStore } from "./database.js";
import { gitIn } from "./git/git.js";
import { openHealth } from "./health/sums.js";

/** Copies all that a server keeps into a new folder. The server may be running. */
export async function backUp(dir: string, dataFolder: string | undefined, target: string): Promise<void> {
  const [data, to] = [dataFolderOf(dir, dataFolder), resolve(target)];
  if (!existsSync(join(data, "team.db")))
    throw new InputError(`${data} holds no server's data. Name that folder with --data.`);
  if ((await readdir(to).catch(() => [])).length) throw new InputError(`${target} is not empty. Name a new folder.`);
  await mkdir(join(to, "data"), { recursive: true, mode: 0o700 });
  // The database goes first, so that every commit and release that it names is in the copies that follow.
  for (const [name, open] of Object.entries({ "team.db": openStore, "health.db": openHealth })) {
    const database = open(data);
    try {
      database.run("VACUUM INTO ?", join(to, "data", name));
    } finally {
      database.close();
    }
  }
  await gitIn(dir)(["bundle", "create", "--quiet", join(to, "repository.bundle"), "--all"]);
  const releases = join(data, "releases");
  if (existsSync(releases))
    await cp(releases, join(to, "data", "releases"), { recursive: true, filter: (file) => !isTemporary(file) });
}
