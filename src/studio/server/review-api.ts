import { bodyLimit } from "hono/body-limit";
import { stream } from "hono/streaming";
import { build } from "../../build/build.js";
import { rollback } from "../../build/releases.js";
import { MAX_UPLOAD } from "./answers.js";
import { addPost, type Studio } from "./api.js";
import { importExport, importSheet, type Upload } from "./imports.js";
import type { App } from "./local.js";
import { startTesting } from "./testing.js";

/** The routes of the Review screen and the first steps. */
export function addReviewApi(app: App, studio: Studio): void {
  const { workspace, out } = studio;

  addPost(app, "test", async ({ edits }, c) => {
    const { loaded } = await workspace.inTurn(() => workspace.draft(edits));
    const order = { manifest: workspace.manifest, env: workspace.env, texts: loaded?.texts ?? new Map() };
    return stream(c, async (answer) => {
      let written: Promise<unknown> = Promise.resolve();
      await new Promise<void>((ended) => {
        const stop = startTesting(order, (news) => {
          const marked = "problems" in news ? { problems: workspace.novelty.mark(news.problems, loaded) } : news;
          written = written.then(() => answer.writeln(JSON.stringify(marked)));
          if ("end" in news) ended();
        });
        answer.onAbort(() => {
          stop();
          ended();
        });
      });
      await written;
    });
  });

  addPost(app, "release", (_, c) =>
    workspace.inTurn(async () => {
      const { release } = await build(workspace.manifest, { out, env: workspace.env });
      workspace.acceptProblems();
      return c.json(release);
    }),
  );
  addPost(app, "rollback", async ({ file }, c) => c.json(await workspace.inTurn(() => rollback(out, file))));

  const upload = (kind: string, take: (upload: Upload) => Promise<object>): void => {
    const error = "That file is larger than 100 MB, which is the limit.";
    app.post(
      `/api/import/${kind}`,
      bodyLimit({ maxSize: MAX_UPLOAD, onError: (c) => c.json({ error }, 413) }),
      async (c) => {
        const sent = { name: c.req.query("name") ?? "", bytes: new Uint8Array(await c.req.arrayBuffer()) };
        return c.json(await workspace.inTurn(() => take(sent)));
      },
    );
  };
  upload("sheet", importSheet);
  upload("gtm", async (sent) => {
    const imported = await importExport(workspace, sent);
    studio.rebuild();
    return { imported, project: studio.project() };
  });
}
