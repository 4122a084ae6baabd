import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { watch } from "chokidar";
import { modulesIn } from "../authoring/diff/snapshot.js";
import type { Loaded } from "../authoring/index.js";
import { isError, type Problem, problemsOf } from "../authoring/problems.js";
import { checkWhole } from "../build/check.js";
import { buildContainer, type Container } from "../build/container.js";
import { withInspector } from "../build/debug.js";
import { buildServer } from "../build/server.js";
import type { SiteOptions } from "./options.js";

export interface SiteBuildOptions extends SiteOptions {
  /** For a framework's development server. */
  isDev: boolean;
  /** Also builds the `runOn: server` tags, if there are any. */
  withServerTags?: boolean;
}

export interface SiteBuild {
  problems: Problem[];
  /** Missing when there is an error. */
  built?: { loaded: Loaded; container: Container; server?: string };
  /** The folders of the files that it was made from. */
  folders: string[];
}

async function compile(loaded: Loaded, env: string, options: SiteBuildOptions): Promise<SiteBuild["built"]> {
  const { isDev, inspector = true, withServerTags } = options;
  const observe = isDev && inspector ? withInspector(loaded) : undefined;
  const container = await buildContainer(loaded, { env, minify: !isDev, observe });
  const hasServer = withServerTags && loaded.manifest.tags.some(({ runOn }) => runOn === "server");
  return { loaded, container, server: hasServer ? await buildServer(loaded, env, "ssr/reports") : undefined };
}

/** Builds a container in memory. For production it has the bytes that `tagwright build` gives. */
export async function buildForSite(manifest: string, options: SiteBuildOptions): Promise<SiteBuild> {
  const { env = "production" } = options;
  const { loaded, problems } = await checkWhole(manifest, { env });
  let built: SiteBuild["built"];
  try {
    if (loaded && !problems.some(isError)) built = await compile(loaded, env, options);
  } catch (error) {
    problems.push(...problemsOf(error, manifest));
  }
  const sources: string[] = JSON.parse(built?.container.map ?? "{}").sources ?? [];
  const modules = [...sources, ...modulesIn(loaded?.written)].map((file) => resolve(dirname(manifest), file));
  const files = [manifest, ...(loaded?.files ?? []), ...problems.map(({ file }) => file), ...modules];
  return { problems, built, folders: [...new Set(files.map((file) => dirname(resolve(file))))] };
}

const SOURCE = /\.(ya?ml|jsonc?|[ct]sv|xlsx|tpl|[cm]?[jt]sx?)$/i;
/** Editors save in several steps. */
const SETTLE = 60;

const outcomeOf = ({ problems, built }: SiteBuild): string =>
  JSON.stringify([problems, built?.container.file, built?.server, built?.loaded.manifest.private]);

/**
 * Builds now, and again after each save beside one of the manifest's files. `onBuild` hears the first build, and each
 * that differs from the last. Gives the function that stops it, though it keeps no process alive.
 */
export async function followManifest(
  manifest: string,
  options: SiteBuildOptions,
  onBuild: (build: SiteBuild) => void | Promise<void>,
): Promise<() => Promise<void>> {
  const watcher = watch(dirname(manifest), {
    depth: 0,
    ignoreInitial: true,
    ignorePermissionErrors: true,
    persistent: false,
  });
  let outcome: string | undefined;
  let timer: NodeJS.Timeout | undefined;

  const rebuild = async (): Promise<void> => {
    const build = await buildForSite(manifest, options);
    if (watcher.closed) return;
    watcher.add(build.folders.filter(existsSync));
    if (outcome === outcomeOf(build)) return;
    outcome = outcomeOf(build);
    await onBuild(build);
  };
  let turn = rebuild();
  watcher.on("error", (error) => console.error("Tagwright cannot watch a folder.", error));
  watcher.on("all", (_, path) => {
    if (!SOURCE.test(path)) return;
    clearTimeout(timer);
    timer = setTimeout(() => {
      turn = turn.then(rebuild).catch(console.error);
    }, SETTLE).unref();
  });
  await turn;
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}
