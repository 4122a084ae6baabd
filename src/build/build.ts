import { asReleased, snapshotOf } from "../authoring/diff/snapshot.js";
import type { Files } from "../authoring/files.js";
import { checkManifest, type Loaded, loadManifest } from "../authoring/index.js";
import { InputError, isError, type Problem, refuse } from "../authoring/problems.js";
import { equal } from "../data-layer/values.js";
import { RELEASE_FORMAT } from "../manifest/formats.js";
import { buildContainer, hashOf, writeContainer } from "./container.js";
import { withInspector } from "./debug.js";
import { compileRelease } from "./outputs.js";
import { integrityOf, publish, type Release } from "./releases.js";
import { type Sizes, sizesOf, weighParts } from "./weights.js";

export interface CheckOptions {
  /** Default: each one that the manifest names. */
  env?: string;
}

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

function enforceWeight({ policy, locate }: Loaded, { gzip }: Sizes, env: string): void {
  const { maxBytes = Infinity } = policy ?? {};
  if (gzip <= maxBytes) return;
  const message = `the container is ${gzip} bytes gzipped for ${env}, and the policy allows ${maxBytes}. Take tags out, or raise the limit.`;
  refuse(locate(["policy", "maxBytes"]), message);
}

/**
 * A manifest's errors and warnings, for one environment or else for each. It does not throw for anything that the
 * manifest's author did. It parts inline functions from their modules as a build does, and if a policy limits the
 * container's weight, it builds one in memory.
 */
export async function check(manifest: string, options: CheckOptions = {}): Promise<Problem[]> {
  const { loaded, problems } = await checkManifest(manifest, { env: options.env });
  if (!loaded || !(loaded.policy?.maxBytes || loaded.inline.size) || problems.some(isError)) return problems;
  const named = options.env ? [options.env] : Object.keys(loaded.manifest.environments ?? {});
  try {
    for (const env of named.length ? named : ["production"]) {
      const container = loaded.policy?.maxBytes ? await buildContainer(loaded, { env }) : undefined;
      const { warnings } = container ?? (await writeContainer(loaded, { env }));
      problems.push(...warnings.filter((warning) => !problems.some((known) => equal(known, warning))));
      if (container) enforceWeight(loaded, sizesOf(container.code), env);
    }
    return problems;
  } catch (error) {
    return [...problems, ...problemsOf(error, manifest)];
  }
}

/** What an `InputError` says, as problems. Any other error is ours, and is thrown on. */
export function problemsOf(error: unknown, file: string): Problem[] {
  if (!(error instanceof InputError)) throw error;
  return error.problems.length ? error.problems : [{ severity: "error", file, message: error.message }];
}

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
    release: await publish(out, release, files, asReleased(snapshotOf(loaded), env)),
    warnings: [...problems, ...container.warnings],
  };
}
