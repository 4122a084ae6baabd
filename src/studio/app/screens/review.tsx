import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isError } from "../../../authoring/problems.js";
import type { Review } from "../../protocol.js";
import { Button, Card, Help, Icon } from "../parts.js";
import { discard } from "../state/actions.js";
import { call, isSaving, save } from "../state/server.js";
import { edits, failure, incoming, review } from "../state/store.js";
import { Changes, Patch } from "./review/changes.js";
import { ImportReport } from "./review/import-report.js";
import { EarlierWarnings, OwnProblems } from "./review/problems.js";
import { ReleaseCard } from "./review/releases.js";
import { Scenarios } from "./review/scenarios.js";
import { allProblems, isChecked, runTests, testRun } from "./review/test-run.js";
import { verdict } from "./review/verdict.js";

export function UnsavedChanges(): VNode {
  const [written, setWritten] = useState<Review>();
  useSignalEffect(() => {
    let isStale = false;
    setWritten(undefined);
    if (edits.value.length && !incoming.value) {
      call<Review>("review", {}).then(
        (answer) => isStale || setWritten(answer),
        (error: Error) => {
          if (!isStale) failure.value = error.message;
        },
      );
    }
    return () => {
      isStale = true;
    };
  });
  const { changes = [], patches = [] } = written ?? {};
  if (!edits.value.length) return <Card title="Unsaved changes" help="Everything is saved." />;
  const actions = (
    <div class="line">
      <Button onClick={discard}>Discard</Button>
      <Button look="primary" disabled={isSaving.value || !!incoming.value} onClick={save}>
        Save changes
      </Button>
    </div>
  );
  return (
    <Card title="Unsaved changes" help={written ? undefined : "Working them out…"} actions={actions}>
      {changes.length > 0 && <Changes changes={changes} />}
      {patches.map(({ file, lines }) => (
        <Patch key={file} title={`The lines that change in ${file}`} lines={lines} isOpen={lines.length < 60} />
      ))}
    </Card>
  );
}

/** What checking and testing the draft have found, with its unsaved changes. */
export function DraftReview(): VNode {
  useSignalEffect(() => {
    if (!testRun.value && isChecked.value && !review.value.problems.some(isError)) runTests();
  });
  const { look, text } = verdict.value;
  return (
    <>
      <p class={`verdict ${look}`} role="status">
        <Icon name={look === "good" ? "check" : "alert"} />
        {text}
      </p>
      <ImportReport />
      <OwnProblems />
      <UnsavedChanges />
      <Scenarios hasErrors={allProblems.value.some(isError)} />
      <EarlierWarnings />
    </>
  );
}

export const ReviewScreen = (): VNode => (
  <div class="page review">
    <header class="page-head">
      <h2 class="title">Review and release</h2>
      <Help text="Saving changes the manifest's files. Visitors see nothing of it until a release is built and published." />
    </header>
    <DraftReview />
    <ReleaseCard hasErrors={allProblems.value.some(isError)} />
  </div>
);
