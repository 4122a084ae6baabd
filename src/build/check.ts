import { environmentsOf } from "../authoring/checks/environment.js";
import { withKind } from "../authoring/groups.js";
import { type Checked, checkManifest, type Loaded } from "../authoring/index.js";
import { ownCodeIn } from "../authoring/modules.js";
import { isError, type Problem } from "../authoring/problems.js";
import { isModule } from "../authoring/read/index.js";
import { equal } from "../data-layer/values.js";

export interface CheckOptions {
  /** Default: each one that the manifest names. */
  env?: string;
}

/** A manifest of plain data that compiles also bundles, so it is spared the time that the bundler takes to load. */
const needsBundler = ({ manifest, files, policy }: Loaded): boolean =>
  policy?.maxBytes !== undefined || files.some(isModule) || ownCodeIn(manifest).length > 0;

/** What only bundling finds in a manifest that has passed the other checks. Each problem is told once. */
export async function checkBundles(loaded: Loaded, { env }: CheckOptions): Promise<Problem[]> {
  if (!needsBundler(loaded)) return [];
  const { rehearse } = await import("./rehearsal.js");
  const problems: Problem[] = [];
  for (const name of env ? [env] : environmentsOf(loaded.manifest)) {
    for (const problem of await rehearse(loaded, name)) {
      if (!problems.some((known) => equal(known, problem))) problems.push(problem);
    }
  }
  const { mistakesInModules } = await import("./module-mistakes.js");
  for (const mistake of await mistakesInModules(loaded)) {
    const error = mistake.kind === "script" && problems.find((each) => isError(each) && each.file === mistake.file);
    if (!error) problems.push(mistake);
    // The bundler does not always know the line.
    else if (!error.line) Object.assign(error, mistake, { severity: "error" });
  }
  return problems.map(withKind);
}

/** The manifest as it was understood, with all that a build would tell of it. */
export async function checkWhole(manifest: string, { env }: CheckOptions = {}): Promise<Checked> {
  const { loaded, problems } = await checkManifest(manifest, { env });
  if (!loaded || problems.some(isError)) return { loaded, problems };
  return { loaded, problems: [...problems, ...(await checkBundles(loaded, { env }))] };
}

/** A manifest's errors and warnings. It does not throw for anything that the manifest's author did. */
export const check = async (manifest: string, options: CheckOptions = {}): Promise<Problem[]> =>
  (await checkWhole(manifest, options)).problems;
