import { InputError, isError } from "../../authoring/problems.js";
import { checkBundles } from "../../build/check.js";
import { snippetFor } from "../../build/snippet.js";
import { isSource, type Project } from "../../studio/protocol.js";
import type { ReviewedProblem } from "../../studio/review-protocol.js";
import {
  type Body,
  NOT_A_REQUEST,
  previewOf,
  QUESTIONS,
  requestIn,
  savedProject,
} from "../../studio/server/answers.js";
import { Conflict } from "../../studio/server/files.js";
import { relayTextOf } from "../../studio/server/relayed.js";
import { Workspace } from "../../studio/server/workspace.js";
import { isAtLeast, type Role } from "../protocol.js";
import { Recent } from "../recent.js";
import { refuse } from "../refusal.js";
import { packSuite } from "../scenarios/pack.js";
import type { Packed } from "../scenarios/protocol.js";
import { FOR_EDITORS } from "../workspaces/rights.js";
import {
  type Answered,
  type Built,
  type Desk,
  ENV,
  type NewFile,
  type PackedRelay,
  type Surroundings,
} from "./protocol.js";

/** The studio's jobs in a `Lane`. None of them writes a file, or runs an editor's code. */

/** How many workspaces one child keeps read. */
const open = new Recent<{ workspace: Workspace; commit?: string }>(16);

async function workspaceAt({ dir, manifest, commit, sources }: Desk): Promise<Workspace> {
  const held = open.use(`${dir} ${manifest}`, () => ({ workspace: new Workspace(manifest, ENV) }));
  const { workspace } = held;
  const lacking = sources.filter((file) => !workspace.asked.has(file));
  if (held.commit === commit && !lacking.length) return workspace;
  for (const file of lacking) workspace.asked.add(file);
  await workspace.read();
  if (!held.commit) workspace.acceptProblems();
  held.commit = commit;
  return workspace;
}

/** Does the work for a request of the page's, which has come as bytes. */
async function withRequest<T>(
  desk: Desk,
  sent: Uint8Array,
  work: (workspace: Workspace, body: Body) => Promise<T>,
): Promise<T> {
  const body = requestIn(new TextDecoder().decode(sent)) ?? refuse(400, NOT_A_REQUEST);
  try {
    return await work(await workspaceAt(desk), body);
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
    return refuse(409, `Somebody has changed ${error.file} since you began to edit, so nothing was saved.`);
  }
}

const answered = ({ asked }: Workspace, answer: object): Answered => ({
  json: JSON.stringify(answer),
  sources: [...asked],
});

/** `written` are the files of the save that has made this commit. */
export async function openProject(desk: Desk, around: Surroundings, written?: string[]): Promise<Answered> {
  const workspace = await workspaceAt({ ...desk, sources: [...desk.sources, ...(written ?? [])] });
  const project: Project = {
    ...savedProject(workspace),
    out: "",
    preview: around.preview,
    snippet: snippetFor(workspace.saved.loaded?.manifest ?? { tags: [] }, around.container),
  };
  return answered(workspace, { ...project, commit: desk.commit, written });
}

export const answerQuestion = (
  desk: Desk,
  question: keyof typeof QUESTIONS,
  sent: Uint8Array,
  site?: string,
): Promise<Answered> =>
  withRequest(desk, sent, async (workspace, body) =>
    answered(workspace, await QUESTIONS[question](workspace, body, site)),
  );

/** What a save is to commit. */
export const rewriteFiles = (desk: Desk, sent: Uint8Array): Promise<NewFile[]> =>
  withRequest(desk, sent, async (workspace, { edits }) =>
    (await workspace.rewrites(edits)).map(({ file, bytes }) => ({ path: file.shown.file, bytes })),
  );

/** `last` names the container that this person's preview has. A faulty draft leaves that one, or else the saved one. */
export const buildDraft = (desk: Desk, sent: Uint8Array, studio: string, last?: string): Promise<Built> =>
  withRequest(desk, sent, async (workspace, { edits }) => {
    // The last one that was built here may be of another person's draft.
    workspace.preview = undefined;
    const answer = await previewOf(workspace, edits, studio);
    if (!answer.build && !last && edits.length) await workspace.buildPreview([], studio);
    const { file, code = "", map = "" } = (workspace as Workspace).preview ?? {};
    return {
      ...answered(workspace, { ...answer, build: file ?? last }),
      container: file && file !== last ? { file, code, map } : undefined,
      array: workspace.saved.loaded?.manifest.dataLayer?.array,
    };
  });

/** A person can have a cell run only such code as they could also save. */
function checkRunnable(role: Role, { edits }: Body): void {
  const isModule = edits.some((edit) => isSource(edit) && !FOR_EDITORS.test(edit.file));
  if (isModule && !isAtLeast(role, "admin")) refuse(403, "Only an admin can run a module that has not been saved.");
  if (edits.length && !isAtLeast(role, "editor")) refuse(403, "A viewer can run only what has been saved.");
}

/** The problems that only bundling finds. Nothing, if the checks have found an error. */
export const bundleDraft = (desk: Desk, sent: Uint8Array, role: Role): Promise<ReviewedProblem[] | undefined> =>
  withRequest(desk, sent, async (workspace, body) => {
    checkRunnable(role, body);
    const { loaded, problems } = await workspace.draft(body.edits);
    if (!loaded || problems.some(isError)) return;
    return workspace.novelty.mark(await checkBundles(loaded, { env: ENV }), loaded);
  });

export const packDraft = (desk: Desk, sent: Uint8Array, isDebug: boolean): Promise<Packed> =>
  withRequest(desk, sent, async (workspace, { edits }) =>
    packSuite(desk.manifest, isDebug, (await workspace.draft(edits)).loaded?.texts),
  );

export const packRelay = (desk: Desk, sent: Uint8Array, role: Role): Promise<PackedRelay> =>
  withRequest(desk, sent, async (workspace, body) => {
    checkRunnable(role, body);
    const { loaded, problems } = await workspace.check(body.edits);
    if (!loaded || problems.some(isError)) throw new InputError("the draft has errors");
    const tags = loaded.manifest.tags.map(({ id, template }) => ({ id, template }));
    return { text: await relayTextOf(loaded, ENV), tags, events: body.events, userAgent: body.userAgent };
  });
