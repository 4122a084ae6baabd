import { batch, effect, signal } from "@preact/signals";
import type { Problem } from "../../../authoring/problems.js";
import type { Project, Review } from "../../protocol.js";
import { draftOf, rebase } from "./draft.js";
import { forgetHistory } from "./history.js";
import { catalog, draft, edits, failure, incoming, isOnline, project, review, saved, toast } from "./store.js";

/** How long typing must pause before the draft is checked, and before the preview is rebuilt. */
const CHECK_AFTER = 200;
const PREVIEW_AFTER = 400;

/** The container in the preview, and whether the draft is newer: being built, or too faulty to build. */
export const preview = signal<{ build?: string; state: "building" | "current" | "faulty" }>({ state: "building" });
export const isSaving = signal(false);

/** Calls the server. With a body it is a POST, which carries the unsaved edits. */
export async function call<T>(name: string, body?: object): Promise<T> {
  const sent = body && { method: "POST", body: JSON.stringify({ edits: edits.peek(), ...body }) };
  const response = await fetch(`/api/${name}`, sent).catch(() => {
    throw Error('The studio\'s server does not answer. Start "tagwright dev" again; your edits are still here.');
  });
  const answer = await response.json();
  if (response.status === 409) inTurn(refresh);
  if (!response.ok) throw Error(answer.error);
  return answer;
}

/** Takes the project on disk as the saved one, and makes the unsaved edits again on top of it if asked to. */
export function adopt(next: Project, keepEdits = false): void {
  const theirs = draftOf(next.files, saved.value);
  batch(() => {
    draft.value = keepEdits ? rebase(saved.value, draft.value, theirs, next.files) : theirs;
    saved.value = theirs;
    project.value = next;
    incoming.value = undefined;
    failure.value = "";
    forgetHistory();
  });
}

const contentsOf = ({ files }: Project): string =>
  JSON.stringify(files.map(({ readOnly: _, ...contents }) => contents));

async function refresh(): Promise<void> {
  const next = await call<Project>("project");
  if (contentsOf(next) === contentsOf(project.value)) {
    if (JSON.stringify(next) !== JSON.stringify(project.value)) project.value = next;
    incoming.value = undefined;
  } else if (edits.value.length) incoming.value = next;
  else adopt(next);
}

/** One at a time, so that our own save is never taken for a change on disk. */
let queue = Promise.resolve();
function inTurn(work: () => Promise<void>): Promise<void> {
  queue = queue.then(work).catch((error: Error) => {
    toast.value = { text: error.message, isError: true };
  });
  return queue;
}

export const save = (): Promise<void> =>
  inTurn(async () => {
    const [sent, files] = [draft.value, edits.value.map(({ file }) => file)];
    if (!files.length) return;
    isSaving.value = true;
    const next = await call<Project>("save", {}).finally(() => (isSaving.value = false));
    batch(() => {
      saved.value = sent;
      project.value = next;
      toast.value = { text: `Saved ${files.join(" and ")}.` };
    });
  });

/** Has each draft checked and then built for the preview, unless a newer one has come meanwhile. */
function followDraft(): () => void {
  const [current] = [draft.value, project.value, incoming.value];
  let isStale = false;
  const pause = (time: number): Promise<void> => new Promise((resume) => setTimeout(resume, time));
  const follow = async (): Promise<void> => {
    await pause(CHECK_AFTER);
    if (isStale || incoming.value) return;
    const checked = await call<Review>("review", {});
    if (isStale) return;
    review.value = { ...checked, draft: current };
    failure.value = "";
    await pause(PREVIEW_AFTER - CHECK_AFTER);
    if (isStale) return;
    const { problems, build } = await call<{ problems: Problem[]; build?: string }>("preview", {});
    if (isStale) return;
    review.value = { ...review.value, problems };
    preview.value = { build, state: problems.some(({ severity }) => severity === "error") ? "faulty" : "current" };
  };
  preview.value = { ...preview.peek(), state: "building" };
  follow().catch((error: Error) => {
    if (isStale) return;
    failure.value = error.message;
    preview.value = { ...preview.value, state: "faulty" };
  });
  return () => {
    isStale = true;
  };
}

export async function connect(): Promise<void> {
  catalog.value = await call("catalog");
  adopt(await call("project"));
  effect(followDraft);
  const changes = new EventSource("/api/changes");
  changes.onmessage = () => {
    isOnline.value = true;
    inTurn(refresh);
  };
  changes.onerror = () => {
    isOnline.value = false;
  };
}
