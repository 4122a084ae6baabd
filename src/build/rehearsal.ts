import { isAbsolute } from "node:path";
import type { Plugin } from "rollup";
import type { Loaded } from "../authoring/index.js";
import { OWN_FOLDER } from "../authoring/own-files.js";
import { isError, type Problem, problemsOf } from "../authoring/problems.js";
import { type BundleOptions, bundle, ENTRY } from "./bundle.js";
import { buildContainer, writeContainer } from "./container.js";
import { writeRelay } from "./relay-module.js";
import { writeServer } from "./server.js";
import { textsOf } from "./templates.js";
import { locateUnbuildable } from "./unbuildable.js";
import { enforceWeight, sizesOf } from "./weights.js";

/** Leaves the runtime out of a bundle, where it would take most of the time, and notes the author's modules. */
const withoutRuntime = (modules: Set<string>): Plugin => ({
  name: "without-runtime",
  resolveId(id, importer) {
    if (!importer?.endsWith(ENTRY)) return null;
    if (id.startsWith(OWN_FOLDER)) return { id, external: true };
    if (isAbsolute(id)) modules.add(id);
    return null;
  },
});

/** The bundler stops at its first fault, so after one each module is tried alone. */
async function faultsOfBundle(options: BundleOptions, file: string): Promise<Problem[]> {
  const modules = new Set<string>();
  const faultsOf = (entry: string): Promise<Problem[]> =>
    bundle({ ...options, entry, plugins: [withoutRuntime(modules), ...(options.plugins ?? [])] }).then(
      () => [],
      (error) => problemsOf(error, file),
    );
  const first = await faultsOf(options.entry);
  if (!first.length) return [];
  const each: Problem[] = [];
  for (const module of [...modules])
    each.push(...(await faultsOf(`export { default } from ${JSON.stringify(module)};`)));
  return each.length ? each : first;
}

/** Writes and bundles each file of a release as a build does, in memory, and gives the problems. */
export async function rehearse(loaded: Loaded, env: string): Promise<Problem[]> {
  const { dir, file, policy } = loaded;
  const texts = textsOf(loaded);
  const problems: Problem[] = [];
  const attempt = async (step: () => Promise<Problem[]>): Promise<void> => {
    problems.push(...(await step().catch((error) => problemsOf(locateUnbuildable(error, loaded), file))));
  };
  await attempt(async () => {
    const { warnings, ...sources } = await writeContainer(loaded, { env });
    return [...warnings, ...(await faultsOfBundle({ ...sources, dir, texts, target: "browser" }, file))];
  });
  for (const write of [writeServer, writeRelay]) {
    await attempt(async () => {
      const sources = write(loaded, env);
      return sources ? faultsOfBundle({ ...sources, dir, texts, target: "node" }, file) : [];
    });
  }
  if (policy?.maxBytes === undefined || problems.some(isError)) return problems;
  await attempt(async () => {
    enforceWeight(loaded, sizesOf((await buildContainer(loaded, { env })).code), env);
    return [];
  });
  return problems;
}
