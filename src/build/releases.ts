import { createHash, randomBytes } from "node:crypto";
import { readdir, readFile, rm, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Snapshot } from "../authoring/diff/snapshot.js";
import { type Files, isTemporary, removeLeftovers, writeTogether } from "../authoring/files.js";
import { InputError } from "../authoring/problems.js";
import { RELEASE_FORMAT } from "../manifest/formats.js";
import { CHECKSUMS, checksumsOf, findAltered } from "./checksums.js";
import type { Sizes } from "./weights.js";

/** The contents of `release.json`. */
export interface Release {
  formatVersion: number;
  /** The manifest's `releaseId`, or else the `hash`. */
  releaseId: string;
  /** Of all the release's files. It tells apart releases that share an id. */
  hash: string;
  env: string;
  /** Present when the container holds the inspector. */
  debug?: true;
  builtAt: string;
  /** The hash of the release that was live when this one was built. */
  previous?: string;
  /** The container's hashed copy. */
  file: string;
  /** For a script's `integrity` attribute. */
  integrity: string;
  /** The files beside the container, such as `server.mjs`. */
  others: string[];
  tags: number;
  sizes: Sizes;
  /** Minified bytes by part. */
  parts: Record<string, number>;
}

export interface ListedRelease extends Release {
  /** Whether the folder serves it now. */
  live: boolean;
}

/** A release with the folder that keeps its files. */
export interface Kept extends ListedRelease {
  folder: string;
}

const HISTORY = ".releases";

export const integrityOf = (code: string): string => `sha384-${createHash("sha384").update(code).digest("base64")}`;
const json = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;
const isFileName = (name: unknown): boolean => typeof name === "string" && /^\w[\w.-]*$/.test(name);

/** The release in a folder, or nothing if its `release.json` is missing or damaged. */
async function readRelease(folder: string): Promise<Release | undefined> {
  const path = join(folder, "release.json");
  const release = await readFile(path, "utf8")
    .then((text) => JSON.parse(text.trimStart()) as Release | null)
    .catch(() => null);
  if (release && release.formatVersion > RELEASE_FORMAT) {
    throw new InputError(`${path} was written by a newer Tagwright. Update Tagwright, or use another folder.`);
  }
  const isWhole = Array.isArray(release?.others) && [release.hash, release.file, ...release.others].every(isFileName);
  return isWhole && release.sizes ? release : undefined;
}

/** Newest first. */
export async function readHistory(out: string): Promise<Kept[]> {
  const live = await readRelease(out);
  const history: Kept[] = [];
  for (const name of await readdir(join(out, HISTORY)).catch(() => [])) {
    const folder = join(out, HISTORY, name);
    const release = await readRelease(folder);
    if (release) history.push({ ...release, live: release.hash === live?.hash, folder });
  }
  return history.sort((a, b) => Date.parse(b.builtAt) - Date.parse(a.builtAt));
}

async function requireHistory(out: string): Promise<Kept[]> {
  const history = await readHistory(out);
  if (history.length) return history;
  const isFolder = (await stat(out).catch(() => undefined))?.isDirectory();
  const found = isFolder ? `${out} holds no releases` : `There is no folder ${out}`;
  throw new InputError(`${found}. Name the folder that "tagwright build --out" wrote to.`);
}

/** The releases that a folder keeps, newest first. */
export const releases = async (out: string): Promise<ListedRelease[]> =>
  (await requireHistory(out)).map(({ folder: _, ...release }) => release);

/** A kept release: by its id, its container's file or the start of its hash; or `live` or `previous`. */
export async function findRelease(out: string, name: string): Promise<Kept> {
  const history = await requireHistory(out);
  const live = history.find((release) => release.live);
  const tests: ((release: Kept) => boolean)[] = [
    (release) => release === live && name === "live",
    ({ hash }) => hash === live?.previous && name === "previous",
    ({ releaseId }) => releaseId === name,
    ({ hash, file }) => file === name || (name.length >= 4 && hash.startsWith(name)),
  ];
  const [found, ...others] = tests.map((test) => history.filter(test)).find((matches) => matches.length) ?? [];
  if (found && !others.length) return found;
  const listing = `"tagwright releases ${out}" lists them.`;
  if (found) {
    const hashes = [found, ...others].map(({ hash }) => hash).join(", ");
    throw new InputError(`${out} has several releases called "${name}". Name one by its hash: ${hashes}.`);
  }
  if (name === "previous") throw new InputError(`${out} has no release from before the live one. ${listing}`);
  throw new InputError(`${out} has no release "${name}". ${listing}`);
}

function refuseDamaged({ folder, releaseId }: Kept, names: string[], fault: string): never {
  const files = names.map((name) => join(folder, name)).join(" or ");
  throw new InputError(`Release ${releaseId} is damaged: ${files} ${fault}. Build that manifest again.`);
}

async function readKept(kept: Kept, name: string, isWhole = (_text: string) => true): Promise<string> {
  const text = await readFile(join(kept.folder, name), "utf8").catch(() => refuseDamaged(kept, [name], "is missing"));
  return isWhole(text) ? text : refuseDamaged(kept, [name], "has been altered");
}

export async function readSnapshot(kept: Kept): Promise<Snapshot> {
  const isSnapshot = (text: string): boolean => {
    try {
      const { manifest, modules } = JSON.parse(text);
      return !!manifest && !!modules;
    } catch {
      return false;
    }
  };
  return JSON.parse(await readKept(kept, "manifest.json", isSnapshot));
}

/** Takes out what a killed build has left: its temporary files, and a kept release that never got its `release.json`. */
async function removeUnfinished(out: string): Promise<void> {
  await removeLeftovers(out);
  for (const name of await readdir(join(out, HISTORY)).catch(() => [])) {
    const folder = join(out, HISTORY, name);
    const files = await readdir(folder).catch(() => undefined);
    if (!files || !/^\w+-[\da-f]{32}$/.test(name)) continue;
    const isUnfinished = !files.includes("release.json") && (!files.length || files.some(isTemporary));
    await (isUnfinished ? rm(folder, { recursive: true, force: true }) : removeLeftovers(folder));
  }
}

/** `container.js` and `release.json` come last, so that whatever they refer to is there before them. */
async function makeLive(out: string, release: Release, files: Files, history: Files = []): Promise<void> {
  // A build that was killed may have put its files in place without becoming the live one.
  const earlier = [await readRelease(out), ...(await readHistory(out))].flatMap((each) => each?.others ?? []);
  const code = new Map(files).get(release.file) ?? "";
  await removeUnfinished(out);
  await writeTogether(out, [...history, ...files, ["container.js", code], ["release.json", json(release)]]);
  const stale = [...new Set(earlier)].filter((name) => !release.others.includes(name));
  await Promise.all(stale.map((name) => rm(join(out, name), { force: true })));
}

/** Keeps a release in the folder's history and makes it the live one. Building the live one again changes nothing. */
export async function publish(out: string, built: Release, files: Files, snapshot: Snapshot): Promise<Release> {
  const history = await readHistory(out);
  const live = history.find((kept) => kept.live);
  const same = history.find(({ hash }) => hash === built.hash);
  const release = same?.live
    ? { ...built, builtAt: same.builtAt, previous: same.previous }
    : { ...built, previous: live?.hash };
  // A web server may be serving `out`. No public file names this folder, so nobody can ask for what is in it.
  const name = same ? basename(same.folder) : `${built.hash}-${randomBytes(16).toString("hex")}`;
  const checked: Files = [...files, ["manifest.json", JSON.stringify(snapshot)]];
  const kept: Files = [...checked, [CHECKSUMS, checksumsOf(release, checked)], ["release.json", json(release)]];
  await makeLive(
    out,
    release,
    files,
    kept.map(([file, content]) => [join(HISTORY, name, file), content]),
  );
  return release;
}

/** Makes a kept release the live one again, with all of its files. By default, the one that the live one replaced. */
export async function rollback(out: string, name = "previous"): Promise<Release> {
  const kept = await findRelease(out, name);
  const { live: _, folder: __, ...release } = kept;
  const files: Files = [];
  for (const file of [`${release.file}.map`, release.file, ...release.others]) {
    const isWhole = (text: string): boolean => file !== release.file || integrityOf(text) === release.integrity;
    files.push([file, await readKept(kept, file, isWhole)]);
  }
  await readSnapshot(kept);
  const checksums = await readFile(join(kept.folder, CHECKSUMS), "utf8").catch(() => undefined);
  const altered = findAltered(release, [...files, ["manifest.json", await readKept(kept, "manifest.json")]], checksums);
  if (altered.length) refuseDamaged(kept, altered, "has been altered");
  await makeLive(out, release, files);
  return release;
}
