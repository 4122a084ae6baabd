import { createHash } from "node:crypto";
import { loadManifest } from "../authoring/index.js";
import { InputError, type Problem } from "../authoring/problems.js";
import { hashOf } from "./container.js";
import { writeTogether } from "./files.js";
import { compileRelease } from "./outputs.js";
import { type Sizes, sizesOf, weighParts } from "./weights.js";

export interface BuildOptions {
  /** The release folder. */
  out: string;
  /** Default: `production`. */
  env?: string;
}

/** The contents of `release.json`. */
export interface Release {
  formatVersion: number;
  releaseId: string;
  env: string;
  builtAt: string;
  /** The container's hashed copy. */
  file: string;
  /** For a script's `integrity` attribute. */
  integrity: string;
  tags: number;
  sizes: Sizes;
  /** Minified bytes by part. */
  parts: Record<string, number>;
}

export interface BuildResult {
  release: Release;
  warnings: Problem[];
}

/** Checks a manifest and writes its release. If it throws, the folder is as it was. */
export async function build(manifest: string, { out, env = "production" }: BuildOptions): Promise<BuildResult> {
  const { loaded, problems } = await loadManifest(manifest, { env });
  const { container, others } = await compileRelease(loaded, { env });
  const { file, code, map, tags } = container;
  const sizes = sizesOf(code);
  const { maxBytes = Infinity } = loaded.policy ?? {};
  if (sizes.gzip > maxBytes) {
    const message = `the container is ${sizes.gzip} bytes gzipped, and the policy allows ${maxBytes}. Take tags out, or raise the limit.`;
    throw new InputError([{ severity: "error", ...loaded.locate(["policy", "maxBytes"]), message }]);
  }
  const release: Release = {
    formatVersion: 1,
    releaseId: String(loaded.manifest.releaseId ?? hashOf(code)),
    env,
    builtAt: new Date().toISOString(),
    file,
    integrity: `sha384-${createHash("sha384").update(code).digest("base64")}`,
    tags,
    sizes,
    parts: weighParts(container),
  };
  await writeTogether(out, [
    [`${file}.map`, map],
    [file, code],
    ...others,
    ["container.js", code],
    ["release.json", `${JSON.stringify(release, null, 2)}\n`],
  ]);
  return { release, warnings: problems };
}
