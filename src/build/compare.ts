import { stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { type Change, diffSnapshots } from "../authoring/diff/index.js";
import { asReleased, type Snapshot, snapshotOf } from "../authoring/diff/snapshot.js";
import { understandManifest } from "../authoring/index.js";
import { InputError } from "../authoring/problems.js";
import { findRelease, type Kept, readSnapshot } from "./releases.js";

export interface DiffOptions {
  /** The environment that a manifest is read for. Default: that of the release on the other side, or `production`. */
  env?: string;
}

/** The release that a name such as `release`, `release@1a2b` or `release/release.json` stands for; nothing for a manifest. */
async function releaseNamed(name: string): Promise<Kept | undefined> {
  const found = await stat(name).catch(() => undefined);
  const file = basename(name);
  if (found?.isDirectory()) return findRelease(name, "live");
  if (file === "release.json" || file === "container.js") return findRelease(dirname(name), "live");
  if (/^container\.[0-9a-f]+\.js$/.test(file)) return findRelease(dirname(name), file);
  const [, out, id] = /^(.+)@([^@/\\]+)$/.exec(name) ?? [];
  if (!found && out && id) return findRelease(out, id);
}

const CODE_ONLY: Change = {
  kind: "changed",
  subject: "settings",
  title: "Changed code",
  details: ["The tags are the same, but a module that they import, Tagwright's version or --debug differs"],
};

/**
 * What changed from one manifest or release to another. A release is named by its folder, or as `folder@id`.
 * Given a release folder alone, it tells what the live release changed.
 */
export async function diff(before: string, after?: string, options: DiffOptions = {}): Promise<Change[]> {
  if (after === undefined && (await stat(before).catch(() => undefined))?.isFile()) {
    throw new InputError(`Name a second manifest, or a release folder, to compare ${before} with.`);
  }
  const [older, newer] =
    after === undefined
      ? [await findRelease(before, "previous"), await findRelease(before, "live")]
      : [await releaseNamed(before), await releaseNamed(after)];
  const release = older ?? newer;
  const env = options.env ?? release?.env;
  const read = async (manifest: string): Promise<Snapshot> => {
    const snapshot = snapshotOf((await understandManifest(manifest)).loaded);
    return env ? asReleased(snapshot, env) : snapshot;
  };
  const changes = diffSnapshots(
    await (older ? readSnapshot(older) : read(before)),
    await (newer ? readSnapshot(newer) : read(after ?? before)),
  );
  return !changes.length && older && newer && older.hash !== newer.hash ? [CODE_ONLY] : changes;
}
