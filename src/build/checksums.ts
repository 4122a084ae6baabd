import { hash } from "node:crypto";
import type { Files } from "../authoring/files.js";
import { InputError } from "../authoring/problems.js";

/** The file in a kept release's folder that tells whether its other files are as they were built. */
export const CHECKSUMS = "checksums.json";
const FORMAT = 1;

/** The part of `release.json` that says what a release is. */
interface Summary {
  hash: string;
  releaseId: string;
  env: string;
  file: string;
  integrity: string;
  others: string[];
}

function sumsOf({ hash: own, releaseId, env, file, integrity, others }: Summary, files: Files): Record<string, string> {
  const summary = JSON.stringify([own, releaseId, env, file, integrity, others]);
  const all: Files = [["release.json", summary], ...files];
  return Object.fromEntries(all.map(([name, text]) => [name, hash("sha256", text)]));
}

export const checksumsOf = (release: Summary, files: Files): string =>
  `${JSON.stringify({ formatVersion: FORMAT, sha256: sumsOf(release, files) }, null, 2)}\n`;

function parse(text = ""): { formatVersion?: number; sha256?: Record<string, string>; mappings?: string } | undefined {
  try {
    return JSON.parse(text);
  } catch {}
}

/**
 * A release from before there were checksums has only its `hash`, which was made in this way. It covers all files
 * together but the source map, of which it can only be said whether it is one.
 */
function alteredByHash({ hash: own, releaseId, env, file, others }: Summary, files: Map<string, string>): string[] {
  if (typeof parse(files.get(`${file}.map`))?.mappings !== "string") return [`${file}.map`];
  const texts = [files.get(file), ...others.flatMap((name) => [name, files.get(name)])];
  const id = releaseId === own ? "undefined" : releaseId;
  return hash("sha256", JSON.stringify([env, id, ...texts])).startsWith(own) ? [] : [...others, "release.json"];
}

/** No names if a release's files are whole, and else those of which one has been altered. */
export function findAltered(release: Summary, files: Files, checksums?: string): string[] {
  if (checksums === undefined) return alteredByHash(release, new Map(files));
  const { formatVersion = 0, sha256: stored } = parse(checksums) ?? {};
  if (formatVersion > FORMAT) {
    throw new InputError(`Release ${release.releaseId} was written by a newer Tagwright. Update Tagwright.`);
  }
  if (!formatVersion || !stored) return [CHECKSUMS];
  const altered = Object.entries(sumsOf(release, files)).find(([name, sum]) => stored[name] !== sum);
  return altered ? [altered[0]] : [];
}
