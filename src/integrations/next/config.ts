import { resolve } from "node:path";
import type { SiteOptions } from "../options.js";

export interface NextOptions extends SiteOptions {
  /** The app's folder, from which the manifest's path is read. Default: the one that `next` is run in. */
  dir?: string;
}

interface WebpackConfig {
  resolve: { alias?: object };
}

/** The keys of a Next.js config that we read. */
interface Known {
  basePath?: string;
  turbopack?: { resolveAlias?: object };
  webpack?: ((config: WebpackConfig, context: unknown) => WebpackConfig) | null;
}

type MakeConfig<Config, Context> = (phase: string, context: Context) => Config | Promise<Config>;

const RELEASE = "tagwright/next/release";

/** Has Next.js build a manifest's container with the site. It gives a function, so make it the outermost wrapper. */
export function withTagwright<Config extends object, Context = unknown>(
  manifest: string,
  config?: Config | Promise<Config> | MakeConfig<Config, Context>,
  options: NextOptions = {},
): (phase: string, context: Context) => Promise<Config> {
  if (typeof manifest !== "string") throw Error('Name the manifest first: withTagwright("manifest.yaml", config).');
  return async (phase, context) => {
    const given = (await (typeof config === "function" ? config(phase, context) : config)) ?? {};
    const { basePath = "", turbopack, webpack }: Known = given;
    const isDev = phase === "phase-development-server";
    const dir = resolve(options.dir ?? ".");
    const module = `./.tagwright/${isDev ? "dev" : "build"}/release.mjs`;
    // A production server has the release in its bundle, and may have no manifest.
    if (isDev || phase === "phase-production-build" || phase === "phase-analyze") {
      const { writeRelease } = await import("./write-release.js");
      await writeRelease(resolve(dir, manifest), resolve(dir, module), { ...options, isDev, basePath });
    }
    const added: Known = {
      turbopack: { ...turbopack, resolveAlias: { ...turbopack?.resolveAlias, [RELEASE]: module } },
      webpack(own, details) {
        own.resolve.alias = { ...own.resolve.alias, [RELEASE]: resolve(dir, module) };
        return webpack ? webpack(own, details) : own;
      },
    };
    return { ...given, ...added } as Config;
  };
}
