import { batch } from "@preact/signals";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { parseInOrder } from "../../ordered.js";
import type { Kind, Project } from "../../protocol.js";
import type { ImportedExport, ImportedSheet } from "../../review-protocol.js";
import { FileButton, takingFile } from "../files.js";
import { labelOf } from "../forms/schema.js";
import { Button, Card, Empty, Help, Icon, type IconName } from "../parts.js";
import { add, addTag } from "../state/actions.js";
import { newKey } from "../state/draft.js";
import { commit } from "../state/history.js";
import { adopt, ask } from "../state/server.js";
import { catalog, draft, edits, project, screen, whyReadOnly } from "../state/store.js";
import { imported } from "./review/import-report.js";

async function upload<T>(kind: string, file: File): Promise<T> {
  const response = await ask(`import/${kind}?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
  return parseInOrder(await response.text()) as T;
}

function showReport(result: ImportedExport | ImportedSheet): void {
  imported.value = result;
  screen.value = "review";
  requestAnimationFrame(() => document.querySelector("main")?.focus());
}

async function importExport(file: File): Promise<void> {
  if (edits.value.length) throw Error("Save or discard your changes first: this import writes files.");
  const answer = await upload<{ imported: ImportedExport; project: Project }>("gtm", file);
  batch(() => {
    adopt(answer.project, edits.value.length > 0);
    showReport(answer.imported);
  });
}

async function importSheet(file: File): Promise<void> {
  const sheet = await upload<ImportedSheet>("sheet", file);
  const items = sheet.tags.map((value) => ({ key: newKey(), file: project.value.files[0]?.file ?? "", value }));
  batch(() => {
    commit({ ...draft.value, tags: [...items, ...draft.value.tags] });
    showReport(sheet);
  });
}

interface DropProps {
  icon: IconName;
  title: string;
  help: string;
  /** The button's words. */
  choice: string;
  accept: string;
  take(file: File): Promise<void>;
}

/** Takes a file that is chosen, or dropped on it. */
function Drop({ icon, title, help, choice, accept, take }: DropProps): VNode {
  const [reading, setReading] = useState("");
  const [error, setError] = useState("");
  const receive = async (file: File): Promise<void> => {
    if (reading || draft.value.tags.length) return;
    setError("");
    setReading(file.name);
    await take(file).catch(({ message }: Error) => setError(message));
    setReading("");
  };
  return (
    <section class="drop-card" aria-label={title} {...takingFile(receive)}>
      <Icon name={icon} />
      <h3>{title}</h3>
      <Help text={help} />
      <div class="line centered">
        <FileButton accept={accept} onFile={receive}>
          {choice}
        </FileButton>
        <p class="help" role="status">
          {reading ? `Importing ${reading}…` : "or drop it here"}
        </p>
      </div>
      {error && (
        <p class="notice error" role="alert">
          {error.split("\n").slice(0, 12).join("\n")}
        </p>
      )}
    </section>
  );
}

const Vendor = ({ name, summary }: Kind): VNode => (
  <li>
    <button
      type="button"
      onClick={() => addTag({ name: labelOf(name), triggers: [{ type: "pageView" }], template: name })}
    >
      <strong>{labelOf(name)}</strong>
      <span class="help">{summary.replaceAll("`", "")}</span>
    </button>
  </li>
);

const isVendor = ({ group, runOn }: Kind): boolean => group !== "General" && !!runOn?.includes("browser");

/** What a manifest with no tags shows. */
export function FirstSteps(): VNode {
  const obstacle = whyReadOnly();
  if (obstacle) {
    return (
      <Empty icon="tag" title="No tags yet">
        <Help text={obstacle} />
      </Empty>
    );
  }
  const blank = (
    <Button icon="plus" onClick={() => add("tags")}>
      Start with a blank tag
    </Button>
  );
  return (
    <div class="page first-steps">
      <header class="page-head">
        <h2 class="title">Add your first tags</h2>
        <Help text="A tag does one thing, such as sending a purchase to your analytics, when its triggers resolve." />
      </header>
      <div class="drop-cards">
        <Drop
          icon="tag"
          title="Import from Google Tag Manager"
          help="There, choose Admin and then Export Container. The tags go into a new folder, and a report says what came over."
          choice="Choose the export"
          accept=".json"
          take={importExport}
        />
        <Drop
          icon="panel"
          title="Import a spreadsheet"
          help="A .csv or .xlsx file with a row for each tag, and columns such as `id`, `trigger`, `template` and `params.url`."
          choice="Choose a sheet"
          accept=".csv,.tsv,.xlsx"
          take={importSheet}
        />
      </div>
      <Card
        title="Pick a vendor"
        help="This starts a tag that fires on each page view. You then fill in its id."
        actions={blank}
      >
        <ul class="vendors">
          {catalog.value.templates.filter(isVendor).map((kind) => (
            <Vendor key={kind.name} {...kind} />
          ))}
        </ul>
      </Card>
    </div>
  );
}
