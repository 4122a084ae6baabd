import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, rmSync, watch } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, test } from "vitest";
import { CLI, run } from "../support/project.js";
import { forSeeds } from "../support/random.js";
import { clientOf, manifestOf, pixel, teamFolders } from "../support/team.js";

const { root, dir, data, git, remove } = teamFolders({ "manifest.yaml": manifestOf([pixel("a", "/version-0")]) });
const command = (...args) => run(process.execPath, [CLI, "serve", dir, "--data", data, ...args]);
const SLOW = { timeout: 400_000 };
let server;
let owner;

/** The real command, as the leader of a group, so that a kill also takes the git that it has started. */
async function start() {
  const child = spawn(process.execPath, [CLI, "serve", dir, "--data", data, "--port", "0"], {
    detached: true,
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  const kill = () => {
    server = undefined;
    process.kill(-child.pid, "SIGKILL");
    return closed;
  };
  for await (const line of createInterface(child.stdout)) {
    const [, url] = /^Serving: (\S+)$/.exec(line) ?? [];
    if (!url) continue;
    server = { url, kill };
    child.stdout.resume();
    return;
  }
  throw Error("The server did not start");
}

beforeAll(async () => {
  const { stdout } = await command("--token", "owner@example.com", "--role", "owner");
  owner = clientOf(() => server?.url, { authorization: `Bearer ${stdout.trim().split("\n").at(-1)}` });
  await start();
  await owner.workspace("w").create();
}, 120_000);
afterAll(async () => {
  await server?.kill();
  remove();
});

const live = async () => (await owner.send("GET", "/c/production/container.js")).text;
async function approve(version) {
  const workspace = owner.workspace("w");
  await workspace.put(manifestOf([pixel("a", `/version-${version}`)]));
  for (const step of ["submit", "approve"]) await workspace.must(step);
  return workspace;
}

test("a second server is kept out, and a token can be made beside the first", async () => {
  expect(await command("--port", "0")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Stop that one first"),
  });
  const { stdout } = await command("--token", "viewer@example.com", "--role", "viewer");
  expect(
    await clientOf(() => server.url, { authorization: `Bearer ${stdout.trim()}` }).must("GET", "/v1/me"),
  ).toMatchObject({ role: "viewer" });
});

test("every save that was acknowledged outlives a kill", SLOW, () =>
  forSeeds(2, async (random) => {
    const workspace = owner.workspace("w");
    const saved = new Map();
    const keepSaving = async (path) => {
      for (let count = 1; (await workspace.put(`# ${count}\n`, path).catch(() => ({}))).status === 200; count++)
        saved.set(path, count);
    };
    const saving = Promise.all(["a.yaml", "b.yaml", "c.yaml"].map(keepSaving));
    await expect.poll(() => saved.size, { timeout: 60_000 }).toBe(3);
    await sleep(random.int(0, 300));
    await Promise.all([server.kill(), saving]);
    await start();
    for (const [path, count] of saved) expect(Number((await workspace.read(path)).slice(1)) - count).toBeOneOf([0, 1]);
    git("fsck", "--strict");
  }),
);

test(
  "after a kill in the midst of publishing, the container is wholly the old or the new, and the log agrees",
  SLOW,
  async () => {
    await (await approve(1)).must("publish", { env: "production" });
    let version = 1;
    await forSeeds(1, async (random) => {
      const old = await live();
      const workspace = await approve(++version);
      const folder = join(data, "releases/production");
      // The build takes nearly all of the time, and touches nothing. The kill comes once the writing has begun.
      const watcher = watch(random.pick([folder, join(dir, ".git/refs/heads")]));
      const publishing = workspace.post("publish", { env: "production" }).catch(() => ({}));
      await once(watcher, "change");
      watcher.close();
      await sleep(random.int(0, 12));
      await server.kill();
      const { status } = await publishing;
      await start();

      const now = await live();
      const release = JSON.parse(readFileSync(join(folder, "release.json"), "utf8"));
      const [latest] = (await owner.must("GET", "/v1/environments/production/history")).data;
      expect([now, latest.release]).toEqual([readFileSync(join(folder, release.file), "utf8"), release.hash]);
      if (status === 200 || now !== old) expect(now).toContain(`/version-${version}`);
      await workspace.must("publish", { env: "production" });
      expect([await live(), readFileSync(join(dir, "manifest.yaml"), "utf8")]).toEqual(
        Array(2).fill(expect.stringContaining(`/version-${version}`)),
      );
      expect(git("status", "--porcelain")).toBe("");
    });
  },
);

test("a backup that is taken while the server runs restores people, workspaces and releases", SLOW, async () => {
  await owner.workspace("w").put("# Unpublished\n", "d.yaml");
  const before = [await live(), await owner.must("GET", "/v1/admin/audit"), await owner.workspace("w").info()];
  const backup = join(root, "backup");
  expect(await command("--backup", backup)).toMatchObject({ code: 0 });
  await server.kill();
  for (const folder of [dir, data]) rmSync(folder, { recursive: true });

  // As docs/team-operations.md has it.
  execFileSync("git", ["clone", "--quiet", "--mirror", join(backup, "repository.bundle"), join(dir, ".git")]);
  git("config", "core.bare", "false");
  git("config", "--remove-section", "remote.origin");
  git("reset", "--hard");
  cpSync(join(backup, "data"), data, { recursive: true });
  await start();
  expect([await live(), await owner.must("GET", "/v1/admin/audit"), await owner.workspace("w").info()]).toEqual(before);
  expect(await owner.workspace("w").read("d.yaml")).toBe("# Unpublished\n");
});
