import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { z } from "zod";
import { isPlain } from "../data-layer/values.js";
import type { Place } from "../manifest/error.js";
import { isOutOfReach } from "./confinement.js";
import type { Assembly } from "./includes.js";
import { InputError, type Location } from "./problems.js";
import { conform } from "./schema/conform.js";
import { policyKeys } from "./schema/manifest.js";

export type Policy = z.infer<typeof policyKeys>;

/** A policy, and where it is written. One inside the manifest has no `file`. */
export interface WrittenPolicy {
  rules: Policy;
  file?: string;
  locate(place: Place): Location;
}

/** A policy of this name holds without the manifest's asking, so that no edit of the manifest can lift it. */
const STANDING_POLICY = "tagwright.policy.yaml";

/** Those in this folder and the folders above it, up to the top of the repository. */
function standingPolicies(dir: string): string[] {
  const file = join(dir, STANDING_POLICY);
  const isTop = dirname(dir) === dir || isOutOfReach(dirname(dir)) || existsSync(join(dir, ".git"));
  return [...(existsSync(file) ? [file] : []), ...(isTop ? [] : standingPolicies(dirname(dir)))];
}

async function readPolicy(assembly: Assembly, file: string): Promise<WrittenPolicy> {
  const { value, locate: locateInFile } = (await assembly.read(file)).source;
  // The rules may stand under "policy:", as they do in a manifest.
  const isNested = isPlain(value) && Object.keys(value).join() === "policy";
  const locate = (place: Place, near?: string): Location => locateInFile(isNested ? ["policy", ...place] : place, near);
  const rules = conform(policyKeys, (isNested ? value.policy : value) ?? {}, (severity, place, message, near) => {
    assembly.problems.push({ severity, ...locate(place, near), message });
  });
  return { rules: rules ?? {}, file, locate };
}

/** Every policy that holds for a manifest in `dir`. `own` is the value of its `policy` key. */
export async function readPolicies(assembly: Assembly, dir: string, own?: Policy | string): Promise<WrittenPolicy[]> {
  const locate = (place: Place): Location => assembly.locate(["policy", ...place]);
  const policies: WrittenPolicy[] = typeof own === "object" ? [{ rules: own, locate }] : [];
  for (const file of new Set([...(typeof own === "string" ? [resolve(dir, own)] : []), ...standingPolicies(dir)])) {
    try {
      if (isOutOfReach(file) || existsSync(file)) policies.push(await readPolicy(assembly, file));
      else {
        const message = `there is no file "${own}". Write the policy's path from the manifest's folder.`;
        assembly.problems.push({ severity: "error", ...locate([]), message, place: ["policy"] });
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      assembly.problems.push(...error.problems);
    }
  }
  return policies;
}
