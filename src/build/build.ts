import { asReleased, snapshotOf } from "../authoring/diff/snapshot.js";
import { checkManifest, loadManifest } from "../authoring/index.js";
import { InputError, type Problem } from "../authoring/problems.js";
import { hashOf } from "./container.js";
import { withInspector } from "./debug.js";
import type { Files } from "./files.js";
import { compileRelease } from "./outputs.js";
import { FORMAT_VERSION, integrityOf, publish, type Release } from "./releases.js";
import { sizesOf, weighParts } from "./weights.js";

export interface CheckOptions {
  /** Default: `production`. */
  env?: string;
}

export interface BuildOptions extends CheckOptions {
  /** The release folder. */
  out: string;
  /** Adds the inspector to the container. */
  debug?: boolean;
}

export interface BuildResult {
  release: Release;
  warnings: Problem[];
}

/** A manifest's errors and warnings. It does not throw for anything that the manifest's author did. */
export const check = async (manifest: string, { env }: CheckOptions = {}): Promise<Problem[]> =>
  (await checkManifest(manifest, { env })).problems;

/** Checks a manifest and writes its release. If it throws, the folder is as it was. */
export async function build(manifest: string, options: BuildOptions): Promise<BuildResult> {
  const { out, env = "production", debug } = options;
  const { loaded, problems } = await loadManifest(manifest, { env });
  const { container, others } = await compileRelease(loaded, {
    env,
    observe: debug ? withInspector(loaded) : undefined,
  });
  const { file, code, map, tags } = container;
  const sizes = sizesOf(code);
  const { maxBytes = Infinity } = loaded.policy ?? {};
  if (sizes.gzip > maxBytes && !debug) {
    const message = `the container is ${sizes.gzip} bytes gzipped, and the policy allows ${maxBytes}. Take tags out, or raise the limit.`;
    throw new InputError([{ severity: "error", ...loaded.locate(["policy", "maxBytes"]), message }]);
  }
  const { releaseId } = loaded.manifest;
  const hash = hashOf(env, String(releaseId), code, ...others.flat());
  const release: Release = {
    formatVersion: FORMAT_VERSION,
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
  return { release: await publish(out, release, files, asReleased(snapshotOf(loaded), env)), warnings: problems };
}
