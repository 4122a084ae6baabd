// biome-ignore-all lint/suspicious/noArrayIndexKey: these rows have no identity but their position.

import { useSignalEffect } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Change } from "../../../authoring/diff/index.js";
import type { Problem } from "../../../authoring/problems.js";
import type { Release } from "../../../build/releases.js";
import { plural } from "../../../manifest/words.js";
import type { Releases, Review } from "../../protocol.js";
import { Button, Card, Help, Message } from "../parts.js";
import { discard } from "../state/actions.js";
import { titleOf } from "../state/draft.js";
import { call, isSaving, save } from "../state/server.js";
import { edits, incoming, ownerOf, project, review, show, toast } from "../state/store.js";

const MOST_PROBLEMS = 100;
const MOST_RELEASES = 8;
const LOOKS = { added: "good", removed: "error", changed: "accent" };
const LINES: Record<string, string> = { "+": "added", "-": "removed", "@": "place" };

const Changes = ({ changes }: { changes: Change[] }): VNode => (
  <ul class="changes">
    {changes.map(({ kind, title, details }) => (
      <li key={title}>
        <span class={`mark ${LOOKS[kind]}`} aria-hidden="true">
          {{ added: "+", removed: "−", changed: "~" }[kind]}
        </span>
        <div>
          <strong>{title}</strong>
          {details.map((detail) => (
            <p key={detail}>{detail}</p>
          ))}
        </div>
      </li>
    ))}
  </ul>
);

const Patch = ({ file, lines }: Review["patches"][number]): VNode => (
  <details class="patch" open={lines.length < 60}>
    <summary>The lines that change in {file}</summary>
    <pre>
      {lines.map((line, index) => (
        <div key={index} class={LINES[line.charAt(0)]}>
          {line.replace(/^@/, " ")}
        </div>
      ))}
    </pre>
  </details>
);

/** A problem with the way to it: a link to its tag or variable, or else its place in a file. */
export function PlacedProblem({ problem }: { problem: Problem }): VNode {
  const { file, sheet, cell, line, column } = problem;
  const [list, item] = ownerOf(problem) ?? [];
  return (
    <Message problem={problem}>
      {list && item ? (
        <button type="button" class="link" onClick={() => show(list, item.key)}>
          {titleOf(item)}
        </button>
      ) : (
        <code>{[file, sheet, cell ?? line, !cell && column].filter(Boolean).join(":")}</code>
      )}{" "}
    </Message>
  );
}

function ReleaseCard({ hasErrors }: { hasErrors: boolean }): VNode {
  const [releases, setReleases] = useState<Releases>();
  const [isBuilding, setBuilding] = useState(false);
  const { out, env } = project.value;
  const fail = (error: Error): void => {
    toast.value = { text: error.message, isError: true };
  };
  const load = (): Promise<void> => call<Releases>("releases").then(setReleases, fail);
  useSignalEffect(() => void (project.value && load()));

  const build = async (): Promise<void> => {
    setBuilding(true);
    await call<Release>("release", {}).then(async ({ releaseId, sizes }) => {
      await load();
      toast.value = { text: `Built release ${releaseId} in ${out}: ${plural(sizes.gzip, "byte")} gzipped.` };
    }, fail);
    setBuilding(false);
  };
  const obstacle = hasErrors ? "Mend the errors first." : edits.value.length ? "Save your changes first." : "";
  const { list = [], changes = [] } = releases ?? {};
  const button = (
    <Button look={obstacle ? undefined : "primary"} disabled={!!obstacle || isBuilding} onClick={build}>
      {isBuilding ? "Building…" : "Build release"}
    </Button>
  );
  return (
    <Card
      title="Release"
      help={`Builds the saved manifest for \`${env}\` into \`${out}\`. ${obstacle}`}
      actions={button}
    >
      {releases && !list.length && <Help text="There is no release yet." />}
      {list.length > 0 && (
        <>
          <h3>Saved since the live release</h3>
          {changes.length ? (
            <Changes changes={changes} />
          ) : (
            <Help text="Nothing: the live release has all that is saved." />
          )}
          <h3>Releases</h3>
          <ul class="table">
            {list.slice(0, MOST_RELEASES).map(({ hash, releaseId, builtAt, tags, sizes, live }) => (
              <li key={hash}>
                <code>{releaseId}</code>
                <span class="help">
                  {new Date(builtAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })} ·{" "}
                  {plural(tags, "tag")} · {(sizes.gzip / 1000).toFixed(1)} kB gzipped
                </span>
                {live && <span class="badge good">Live</span>}
              </li>
            ))}
          </ul>
          {list.length > 1 && <Help text={`To go back, run \`tagwright rollback ${out}\`.`} />}
        </>
      )}
    </Card>
  );
}

export function ReviewScreen(): VNode {
  const { problems, changes, patches } = review.value;
  const errors = problems.filter(({ severity }) => severity === "error");
  const isDirty = edits.value.length > 0;
  const actions = isDirty && (
    <div class="line">
      <Button onClick={discard}>Discard</Button>
      <Button look="primary" disabled={isSaving.value || !!incoming.value} onClick={save}>
        Save changes
      </Button>
    </div>
  );
  return (
    <div class="page">
      <header class="page-head">
        <h2 class="title">Review and release</h2>
        <Help text="Saving changes the manifest's files. Visitors see nothing of it until a release is built and published." />
      </header>
      {problems.length > 0 && (
        <Card
          title="Problems"
          help={errors.length ? "Errors stop a release. Warnings do not." : "Warnings do not stop a release."}
        >
          {[...new Set([...errors, ...problems])].slice(0, MOST_PROBLEMS).map((problem, index) => (
            <PlacedProblem key={index} problem={problem} />
          ))}
          {problems.length > MOST_PROBLEMS && <Help text="`tagwright check` lists the rest." />}
        </Card>
      )}
      <Card title="Unsaved changes" help={isDirty ? undefined : "Everything is saved."} actions={actions}>
        {isDirty && <Changes changes={changes} />}
        {isDirty && patches.map((patch) => <Patch key={patch.file} {...patch} />)}
      </Card>
      <ReleaseCard hasErrors={errors.length > 0} />
    </div>
  );
}
