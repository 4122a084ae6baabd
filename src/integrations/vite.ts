import { posix, resolve } from "node:path";
import type { Plugin, ResolvedConfig, ViteDevServer } from "vite";
import { formatProblem, InputError, isError } from "../authoring/problems.js";
import { snippetFor } from "../build/snippet.js";
import type { SiteOptions } from "./options.js";
import type { SiteBuild } from "./site-build.js";

export type { SiteOptions };

/** A browser looks for the charset in a page's first 1,024 bytes only, so the snippet comes after it. */
const PLACES = [/<meta\s[^>]*charset[^>]*>/i, /<head(\s[^>]*)?>/i, /<html(\s[^>]*)?>/i, /^\s*<!doctype[^>]*>/i];

function withSnippet(html: string, snippet: string): string {
  const markup = html.replace(/<!--.*?-->/gs, (comment) => " ".repeat(comment.length));
  const found = PLACES.map((place) => place.exec(markup)).find(Boolean);
  const end = found ? found.index + found[0].length : 0;
  return `${html.slice(0, end)}\n${snippet}${html.slice(end)}`;
}

/** Builds a manifest's container with the site, and puts the snippet in each page. The path is from Vite's root. */
export default function tagwright(manifest: string, options: SiteOptions = {}): Plugin {
  if (typeof manifest !== "string") throw Error('Name the manifest, as in tagwright("manifest.yaml").');
  let config: ResolvedConfig;
  let latest: SiteBuild | undefined;
  /** In development the last good build stays while the manifest has errors. */
  let built: SiteBuild["built"];
  let stop: (() => Promise<void>) | undefined;

  const errors = (): string => latest?.problems.filter(isError).map(formatProblem).join("\n") ?? "";

  function showErrors({ ws }: ViteDevServer): void {
    if (errors()) ws.send({ type: "error", err: { plugin: "tagwright", message: errors(), stack: "" } });
  }

  function devScript(): string {
    const warnings = latest?.problems.filter((problem) => !isError(problem)) ?? [];
    const lines = warnings.map((warning) => `console.warn(${JSON.stringify(`Tagwright: ${formatProblem(warning)}`)});`);
    return lines.join("") + (built?.container.code ?? "");
  }

  function addressFrom(page: string): string {
    if (config.command === "serve") return `${config.base}container.js`;
    const toRoot = `${posix.relative(posix.dirname(page), "/") || "."}/`;
    return (config.base === "./" ? toRoot : config.base) + built?.container.file;
  }

  return {
    name: "tagwright",
    applyToEnvironment: ({ config }) => config.consumer === "client",
    configResolved(resolved) {
      config = resolved;
    },

    async configureServer(server) {
      const { followManifest } = await import("./site-build.js");
      stop = await followManifest(resolve(config.root, manifest), { ...options, isDev: true }, (build) => {
        const isFirst = !latest;
        latest = build;
        built = build.built ?? built;
        for (const problem of build.problems)
          config.logger[isError(problem) ? "error" : "warn"](formatProblem(problem));
        if (isFirst) return;
        if (build.built) server.ws.send({ type: "full-reload" });
        else showErrors(server);
      });
      server.ws.on("connection", () => showErrors(server));
      server.middlewares.use((request, response, next) => {
        const path = request.url?.replace(/\?.*/s, "");
        const isMap = path === `${config.base}${built?.container.file}.map`;
        if (!isMap && path !== `${config.base}container.js`) return next();
        response.writeHead(200, {
          "content-type": isMap ? "application/json" : "text/javascript; charset=utf-8",
          "cache-control": "no-store",
        });
        response.end(isMap ? built?.container.map : devScript());
      });
    },

    async buildStart() {
      if (config.command === "serve") return;
      const { buildForSite } = await import("./site-build.js");
      const build = await buildForSite(resolve(config.root, manifest), { ...options, isDev: false });
      built = build.built;
      for (const file of built?.loaded.files ?? [resolve(config.root, manifest)]) this.addWatchFile(file);
      if (!built) throw new InputError(build.problems);
      for (const warning of build.problems) this.warn(formatProblem(warning));
    },

    generateBundle() {
      if (!built) return;
      const { file, code, map } = built.container;
      const files = { "container.js": code, [file]: code, [`${file}.map`]: map };
      for (const [fileName, source] of Object.entries(files)) this.emitFile({ type: "asset", fileName, source });
    },

    transformIndexHtml: (html, { path }) =>
      withSnippet(html, snippetFor(built?.loaded.manifest ?? { tags: [] }, addressFrom(path))),

    // Vite also calls it as the development server closes.
    closeBundle: () => stop?.(),
  };
}
