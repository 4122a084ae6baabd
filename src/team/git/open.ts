import { existsSync } from "node:fs";
import { appendFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { glob } from "tinyglobby";
import { emptyManifest } from "../../authoring/init.js";
import { InputError } from "../../authoring/problems.js";
import { messageOf } from "../../manifest/error.js";
import { gitIn } from "./git.js";
import { Repository, type Tree } from "./repository.js";

/** Makes a folder the server's repository, and keeps the folder's own files at the main line. */

export const SERVER = { name: "Tagwright", email: "tagwright@localhost" };

const MANIFESTS = ["manifest.yaml", "manifest.yml", "manifest.json", "manifest.csv", "manifest.xlsx"];
/** The commit that the folder's files were last brought to, and the one that they are being brought to. */
const [LAID_OUT, LAYING_OUT] = ["refs/tagwright/laid-out", "refs/tagwright/laying-out"];

export const manifestIn = (tree: Tree): string | undefined => MANIFESTS.find((name) => tree.has(name));

/** Git leaves a lock behind when it is killed. No other server has this folder, since this one has the data's lock. */
async function removeLocks(gitDir: string): Promise<void> {
  const locks = await glob(["{index,HEAD,config,packed-refs}.lock", "refs/**/*.lock"], { cwd: gitDir, absolute: true });
  for (const lock of locks) await rm(lock, { force: true });
}

/** Keeps the data folder, and packages, out of every commit. */
async function exclude(gitDir: string, dir: string, data: string): Promise<void> {
  const inside = relative(dir, data).replaceAll(sep, "/");
  if (!inside) throw new InputError("The data folder cannot be the repository itself. Name another with --data.");
  const file = join(gitDir, "info", "exclude");
  const known = (await readFile(file, "utf8").catch(() => "")).split("\n");
  const isInside = !inside.startsWith("../") && inside !== ".." && !isAbsolute(inside);
  const lines = ["node_modules/", ".env", ...(isInside ? [`/${inside.replace(/[[*?\\]/g, "\\$&")}/`] : [])];
  await mkdir(join(gitDir, "info"), { recursive: true });
  for (const line of lines) if (!known.includes(line)) await appendFile(file, `\n${line}\n`);
}

/** The first commit holds what the folder does, and an empty manifest if it has none. */
async function commitFolder(repository: Repository, dir: string): Promise<void> {
  if (!MANIFESTS.some((name) => existsSync(join(dir, name))))
    await writeFile(join(dir, "manifest.yaml"), emptyManifest());
  await repository.git(["add", "--all"]);
  const identity = ["-c", `user.name=${SERVER.name}`, "-c", `user.email=${SERVER.email}`, "-c", "commit.gpgSign=false"];
  await repository.git([...identity, "commit", "--quiet", "--message", "Start the manifest"]);
}

async function startFromRemote(repository: Repository): Promise<void> {
  const branch = /^ref: refs\/heads\/(\S+)/.exec(await repository.text("ls-remote", "--symref", "origin", "HEAD"))?.[1];
  if (!branch) return;
  await repository.git(["fetch", "--quiet", "origin"]);
  if (await repository.find(`refs/remotes/origin/${branch}`))
    await repository.git(["checkout", "--quiet", "-B", branch, `origin/${branch}`]);
}

export async function openRepository(dir: string, data: string, remote?: string): Promise<Repository> {
  await mkdir(dir, { recursive: true }).catch((error) => {
    throw new InputError(`Cannot use ${dir}: ${messageOf(error)}. Name a folder.`);
  });
  const git = gitIn(dir);
  const opening = new Repository(git, "HEAD");
  const programs = await glob("manifest.{ts,mts,js,mjs}", { cwd: dir });
  if (programs[0] && !MANIFESTS.some((name) => existsSync(join(dir, name)))) {
    throw new InputError(
      `${programs[0]} is a program, which the team server will not run. Turn it into manifest.yaml with "tagwright convert".`,
    );
  }
  if (!existsSync(join(dir, ".git"))) await git(["init", "--quiet", "--initial-branch=main"]);
  const gitDir = resolve(dir, await opening.text("rev-parse", "--git-common-dir"));
  await removeLocks(gitDir);
  await exclude(gitDir, dir, data);
  if (remote) {
    const verb = (await opening.attempt("remote", "get-url", "origin")) ? "set-url" : "add";
    await git(["remote", verb, "--", "origin", remote]);
  }
  if (!(await opening.find("HEAD")) && remote) await startFromRemote(opening);
  if (!(await opening.find("HEAD"))) await commitFolder(opening, dir);

  // It stays the main line, whichever branch a developer goes on to check out here.
  const main = (await opening.attempt("config", "tagwright.main")) ?? (await opening.attempt("symbolic-ref", "HEAD"));
  if (!main) throw new InputError(`${dir} is on no branch. Check out the one that is to be the main line.`);
  await git(["config", "tagwright.main", main]);
  const repository = new Repository(git, main);
  const head = await repository.head();
  if (!manifestIn(await repository.tree(head))) {
    throw new InputError(
      `The branch ${main.replace("refs/heads/", "")} of ${dir} has no manifest.yaml at its top. Commit one.`,
    );
  }
  if (!(await repository.find(LAID_OUT))) await git(["update-ref", LAID_OUT, head]);
  return repository;
}

/** Brings the folder's files to the main line. It gives false, and changes nothing, if that would lose an edit there. */
export async function layOut(repository: Repository): Promise<boolean> {
  const [head, last] = [await repository.head(), await repository.head(LAID_OUT)];
  if (head === last) return true;
  if ((await repository.attempt("symbolic-ref", "HEAD")) === repository.main) {
    const wasInterrupted = await repository.find(LAYING_OUT);
    await repository.attempt("update-index", "-q", "--refresh");
    if (!wasInterrupted && (await repository.attempt("read-tree", "-n", "-m", "-u", last, head)) === undefined)
      return false;
    await repository.git(["update-ref", LAYING_OUT, head]);
    await repository.git(["read-tree", "-u", ...(wasInterrupted ? ["--reset"] : ["-m", last]), head]);
  }
  await repository.git(["update-ref", "--stdin"], `update ${LAID_OUT} ${head}\ndelete ${LAYING_OUT}\n`);
  return true;
}
