import { asReleased, type Snapshot, snapshotOf } from "../authoring/diff/snapshot.js";
import type { Files } from "../authoring/files.js";
import { loadManifest } from "../authoring/index.js";
import type { Problem } from "../authoring/problems.js";
import { RELEASE_FORMAT } from "../manifest/formats.js";
import { hashOf } from "./container.js";
import { withInspector } from "./debug.js";
import { compileRelease } from "./outputs.js";
import { integrityOf, publish, type Release } from "./releases.js";
import { locateUnbuildable } from "./unbuildable.js";
import { enforceWeight, sizesOf, weighParts } from "./weights.js";

export interface BuildOptions {
  /** Default: `production`. */
  env?: string;
  /** The release folder. */
  out: string;
  /** Adds the inspector to the container. */
  debug?: boolean;
}

export interface BuildResult {
  release: Release;
  warnings: Problem[];
}

/** A release that no folder holds yet. */
export interface Prepared extends BuildResult {
  files: Files;
  snapshot: Snapshot;
}

export async function prepareRelease(manifest: string, options: Omit<BuildOptions, "out">): Promise<Prepared> {
  const { env = "production", debug } = options;
  const { loaded, problems } = await loadManifest(manifest, { env });
  const { container, others } = await compileRelease(loaded, {
    env,
    observe: debug ? withInspector(loaded) : undefined,
  }).catch((error) => {
    throw locateUnbuildable(error, loaded);
  });
  const { file, code, map, tags } = container;
  const sizes = sizesOf(code);
  if (!debug) enforceWeight(loaded, sizes, env);
  const { releaseId } = loaded.manifest;
  const hash = hashOf(env, String(releaseId), code, ...others.flat());
  const release: Release = {
    formatVersion: RELEASE_FORMAT,
    releaseId: String(releaseId ?? hash),
    hash,
    env,
    ...(debug && { debug }),
    builtAt: new Date().toISOString(),
    file,
    integrity: integrityOf(code),
    others: others.map(([name]) => name),
    tags,
    sizes,
    parts: weighParts(container),
  };
  const files: Files = [[`${file}.map`, map], [file, code], ...others];
  return {
    release,
    files,
    snapshot: asReleased(snapshotOf(loaded), env),
    warnings: [...problems, ...container.warnings],
  };
}

/** Checks a manifest and writes its release. If it throws, the folder is as it was. */
export async function build(manifest: string, options: BuildOptions): Promise<BuildResult> {
  const { release, files, snapshot, warnings } = await prepareRelease(manifest, options);
  return { release: await publish(options.out, release, files, snapshot), warnings };
}
