import type { Context } from "hono";
import { bodyLimit } from "hono/body-limit";
import { streamSSE } from "hono/streaming";
import { diffSnapshots } from "../../authoring/diff/index.js";
import { asReleased, snapshotOf } from "../../authoring/diff/snapshot.js";
import { InputError } from "../../authoring/problems.js";
import { readHistory, readSnapshot } from "../../build/releases.js";
import type { Project, Releases } from "../protocol.js";
import { type Body, MAX_BODY, NOT_A_REQUEST, previewOf, QUESTIONS, requestIn } from "./answers.js";
import { catalog } from "./catalog.js";
import { Conflict } from "./files.js";
import type { App } from "./local.js";
import type { DraftRelay } from "./relayed.js";
import type { Workspace } from "./workspace.js";

export interface Studio {
  workspace: Workspace;
  relay: DraftRelay;
  out: string;
  project(): Project;
  url(): string;
  /** Each is called when the project has changed. */
  listeners: Set<() => void>;
  /** Builds the saved manifest, and tells everyone. */
  rebuild(): Promise<void>;
}

async function releasesOf({ out, workspace: { saved, env } }: Studio): Promise<Releases> {
  const history = await readHistory(out);
  const live = history.find((kept) => kept.live);
  const changes =
    live && saved.loaded && diffSnapshots(await readSnapshot(live), asReleased(snapshotOf(saved.loaded), env));
  return { list: history.map(({ folder: _, ...release }) => release), changes: changes ?? [] };
}

/** Adds a route to which the page posts its unsaved edits. */
export function addPost(app: App, name: string, answer: (body: Body, c: Context) => Promise<Response>): void {
  const limit = bodyLimit({ maxSize: MAX_BODY, onError: (c) => c.json({ error: "That is too much to send." }, 413) });
  app.post(`/api/${name}`, limit, async (c) => {
    const body = await c.req.text().then(requestIn, () => undefined);
    return body ? answer(body, c) : c.json({ error: NOT_A_REQUEST }, 400);
  });
}

/** The routes that the studio's page calls. */
export function addApi(app: App, studio: Studio): void {
  const { workspace, listeners } = studio;
  const post = (name: string, answer: (body: Body) => Promise<object>): void =>
    addPost(app, name, async (body, c) => c.json(await workspace.inTurn(() => answer(body))));

  app.get("/api/catalog", (c) => c.json(catalog()));
  app.get("/api/project", (c) => c.json(studio.project()));
  app.get("/api/releases", async (c) => c.json(await releasesOf(studio)));
  app.get("/api/changes", (c) =>
    streamSSE(c, async (stream) => {
      const tell = (): void => void stream.writeSSE({ data: "changed", retry: 1000 });
      listeners.add(tell);
      tell();
      await new Promise<void>((ended) => stream.onAbort(ended));
      listeners.delete(tell);
    }),
  );

  for (const [name, answer] of Object.entries(QUESTIONS))
    post(name, (body) => answer(workspace, body, studio.project().preview.site));
  post("preview", ({ edits }) => previewOf(workspace, edits, studio.url()));
  post("relayed", async ({ edits, events, userAgent }) =>
    studio.relay.run((await workspace.check(edits)).loaded, workspace.env, events, userAgent),
  );
  post("save", async ({ edits }) => {
    await workspace.save(edits);
    // The save is answered first, and the build takes the next turn.
    studio.rebuild();
    return studio.project();
  });

  app.onError((error, c) => {
    if (error instanceof InputError) return c.json({ error: error.message }, error instanceof Conflict ? 409 : 422);
    console.error(error);
    return c.json({ error: `The studio's server failed: ${error.message}` }, 500);
  });
}
