import { existsSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { formatProblem, InputError, isError, type Problem, refuse } from "../authoring/problems.js";
import { readBytes } from "../authoring/read/text.js";
import { snippetFor } from "../build/snippet.js";
import type { Project } from "./protocol.js";
import { savedProject } from "./server/answers.js";
import { addApi, type Studio } from "./server/api.js";
import { type App, asset, listen, localApp, SCRIPT } from "./server/local.js";
import { documentOf } from "./server/page.js";
import { previewApp } from "./server/preview.js";
import { DraftRelay } from "./server/relayed.js";
import { addReviewApi } from "./server/review-api.js";
import { addVisitRoute } from "./server/visit.js";
import { watchWorkspace } from "./server/watch.js";
import { Workspace } from "./server/workspace.js";

export interface DevOptions {
  /** Default: 4400, or any free one if that is taken. */
  port?: number;
  /** Where the studio builds releases. Default: `release` beside the manifest. */
  out?: string;
  /** Default: `production`. */
  env?: string;
  /** The address of a site to preview, in place of the test page. */
  site?: string;
  /** Called at the start, and whenever the container or its problems have changed. */
  onBuild?(result: { tags?: number; problems: Problem[] }): void;
}

export interface DevServer {
  url: string;
  /** What a site pastes in to load the debug container. */
  snippet: string;
  close(): Promise<void>;
}

const DEFAULT_PORT = 4400;

/** The preview's port is new after a restart, and a page with unsaved edits must still be able to show it. */
const POLICY =
  "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-src http://127.0.0.1:*; frame-ancestors 'none'";

const PAGE = documentOf("Tagwright studio", "/studio");

function parseSite(site: string): URL {
  const url = URL.canParse(site) ? new URL(site) : undefined;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new InputError(`"${site}" is not a site's address. Write one such as http://localhost:3000.`);
}

function addPages(app: App, { workspace, url }: Studio): void {
  app.get("/", (c) => {
    // The preview reports to one origin only.
    if (new URL(c.req.url).origin !== url()) return c.redirect(url());
    return c.html(PAGE, 200, { "content-security-policy": POLICY });
  });
  app.get("/studio.js", async (c) => c.body(await asset("studio.js"), 200, SCRIPT));
  app.get("/studio.css", async (c) => c.body(await asset("studio.css"), 200, { "content-type": "text/css" }));
  app.get("/container.js", (c) => {
    const { good, problems } = workspace.saved;
    const errors = `Tagwright: the manifest has errors.\n${problems.filter(isError).map(formatProblem).join("\n")}`;
    return c.body(good?.container.code ?? `console.error(${JSON.stringify(errors)});`, 200, SCRIPT);
  });
  app.get("/:map{container\\.\\w+\\.js\\.map}", (c) => c.body(workspace.saved.good?.container.map ?? "{}"));
}

/** Serves the studio and a debug container on loopback, and rebuilds on every save. It opens no browser. */
export async function dev(manifest: string, options: DevOptions = {}): Promise<DevServer> {
  const { port, env = "production", out = join(dirname(manifest), "release"), onBuild } = options;
  const site = options.site === undefined ? undefined : parseSite(options.site);
  if (/\.ya?ml$/i.test(manifest) && !existsSync(manifest)) {
    const start = `echo "tags: []" > "${manifest}"`;
    refuse({ file: manifest }, `there is no such file. Mend the path, or start an empty manifest with: ${start}`);
  }
  await readBytes(manifest);
  const workspace = new Workspace(manifest, env);
  await workspace.read();
  await workspace.rebuild();
  workspace.acceptProblems();

  const project = (): Project => {
    const { good } = workspace.saved;
    return {
      ...savedProject(workspace),
      out: relative(".", out) || ".",
      preview: { url: preview.url + (site ? site.pathname + site.search : "/"), site: site?.origin },
      snippet: snippetFor(good?.loaded.manifest ?? { tags: [] }, `${server.url}/container.js`),
    };
  };
  let announced: string | undefined;
  const announce = (): void => {
    const { good, problems } = workspace.saved;
    const result = JSON.stringify([good?.container.file, problems]);
    if (result !== announced) onBuild?.({ tags: problems.some(isError) ? undefined : good?.container.tags, problems });
    announced = result;
    for (const listener of studio.listeners) listener();
  };
  const rebuild = (): Promise<void> => workspace.inTurn(() => workspace.rebuild()).then(announce, console.error);
  const relay = new DraftRelay();
  const studio: Studio = { workspace, relay, out, project, url: () => server.url, listeners: new Set(), rebuild };

  const app = localApp();
  addApi(app, studio);
  addReviewApi(app, studio);
  addPages(app, studio);
  const visit = addVisitRoute(app);
  const server = await listen(app, port === undefined ? [DEFAULT_PORT, 0] : [port]);
  const preview = await listen(previewApp(workspace, studio.url, visit, site?.origin), [0]);
  const unwatch = await watchWorkspace(workspace, () =>
    workspace.inTurn(() => workspace.read()).then(rebuild, console.error),
  );
  announce();
  return {
    url: server.url,
    snippet: project().snippet,
    async close() {
      await Promise.all([unwatch(), server.close(), preview.close()]);
      await workspace.inTurn(() => relay.close());
    },
  };
}
