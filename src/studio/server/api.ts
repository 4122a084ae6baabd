import type { Context } from "hono";
import { bodyLimit } from "hono/body-limit";
import { streamSSE } from "hono/streaming";
import { z } from "zod";
import { diffSnapshots } from "../../authoring/diff/index.js";
import { type Fields, isFields } from "../../authoring/diff/plain.js";
import { asReleased, snapshotOf } from "../../authoring/diff/snapshot.js";
import { InputError } from "../../authoring/problems.js";
import { readHistory, readSnapshot } from "../../build/releases.js";
import { parseInOrder } from "../ordered.js";
import type { Project, Releases } from "../protocol.js";
import { catalog } from "./catalog.js";
import { Conflict } from "./files.js";
import type { App } from "./local.js";
import type { DraftRelay } from "./relayed.js";
import { testUrl } from "./url-tester.js";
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

const MAX_BODY = 32 * 2 ** 20;

/** Unlike a record, this keeps every key, and their order. */
const fields = z.custom<Fields>(isFields);
const versioned = z.object({ file: z.string(), version: z.string() });
const contents = {
  tags: z.array(z.unknown()),
  triggers: fields,
  variables: fields,
  settings: fields.optional(),
  renamed: z.array(z.tuple([z.int(), z.string()])).optional(),
};

const request = z.object({
  edits: z.array(z.union([versioned.extend(contents), versioned.extend({ text: z.string() })])),
  address: z.string().default(""),
  file: z.string().default(""),
  text: z.string().optional(),
  events: z.array(z.string()).default([]),
  userAgent: z.string().default(""),
});

async function releasesOf({ out, workspace: { saved, env } }: Studio): Promise<Releases> {
  const history = await readHistory(out);
  const live = history.find((kept) => kept.live);
  const changes =
    live && saved.loaded && diffSnapshots(await readSnapshot(live), asReleased(snapshotOf(saved.loaded), env));
  return { list: history.map(({ folder: _, ...release }) => release), changes: changes ?? [] };
}

type Body = z.infer<typeof request>;

/** Adds a route to which the page posts its unsaved edits. */
export function addPost(app: App, name: string, answer: (body: Body, c: Context) => Promise<Response>): void {
  const limit = bodyLimit({ maxSize: MAX_BODY, onError: (c) => c.json({ error: "That is too much to send." }, 413) });
  app.post(`/api/${name}`, limit, async (c) => {
    const text = c.req.text();
    const body = request.safeParse(await text.then(parseInOrder).catch(() => undefined));
    if (!body.success) return c.json({ error: "The request is not what the studio sends. Reload the page." }, 400);
    return answer(body.data, c);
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

  post("check", async ({ edits }) => ({ problems: (await workspace.check(edits)).problems }));
  post("review", ({ edits }) => workspace.review(edits));
  post("preview", async ({ edits }) => {
    const problems = await workspace.buildPreview(edits, studio.url());
    const changes = workspace.changesTo(await workspace.check(edits), edits);
    return { problems, changes, build: workspace.preview?.file };
  });
  post("relayed", async ({ edits, events, userAgent }) =>
    studio.relay.run((await workspace.check(edits)).loaded, workspace.env, events, userAgent),
  );
  post("urls", async ({ edits, address }) => {
    const { loaded } = await workspace.check(edits);
    return loaded ? testUrl(loaded.manifest, workspace.env, address, studio.project().preview.site) : [];
  });
  post("open", async ({ file }) => {
    await workspace.open(file);
    return {};
  });
  post("template", async ({ file, text }) => workspace.templateForm(file, text));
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
