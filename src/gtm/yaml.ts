import { Document, isMap, isPair, isScalar, isSeq, visit } from "yaml";
import type { Conversion } from "./convert.js";

/** Most characters of a trigger, a filter or a list that is written on one line. */
const ONE_LINE = 100;

const comment = (lines: (string | undefined)[]): string | null =>
  lines.flatMap((line) => (line ? ` ${line.replace(/[\p{Cc}\u2028\u2029\ufeff]+/gu, " ")}` : [])).join("\n") || null;

/** The manifest as an analyst would write it, with each tag's folder, its triggers' notes and its differences above it. */
export function toYaml({ manifest, container, drafts, triggers }: Conversion): string {
  const document = new Document(manifest, { aliasDuplicateObjects: false });
  const folders = new Map(container.folder.map(({ folderId, name }) => [folderId, name]));
  const byId = new Map(drafts.map((draft) => [draft.id, draft]));
  document.commentBefore = comment([`Imported from Google Tag Manager: ${container.container?.name ?? manifest.id}`]);

  visit(document, {
    Collection(key, node, path) {
      const isShort = node.items.every((item) => isScalar(isPair(item) ? item.value : item));
      const text = isShort ? JSON.stringify(node) : "";
      const isTag = path.length < 5;
      if (isShort && !isTag && (isSeq(node) || typeof key === "number"))
        node.flow = text.length < ONE_LINE && !text.includes("\\n");
    },
    Pair(_, { key }, path) {
      if (path.length === 2 && isScalar(key) && /^(variables|tags)$/.test(`${key.value}`)) key.spaceBefore = true;
    },
  });

  const tags = document.get("tags");
  (isSeq(tags) ? tags.items : []).forEach((node, index) => {
    if (!isMap(node)) return;
    const { source, findings } = byId.get(`${node.get("id")}`) ?? {};
    const folder = source?.parentFolderId && folders.get(source.parentFolderId);
    const own = [...(source?.firingTriggerId ?? []), ...(source?.blockingTriggerId ?? [])].map((id) =>
      triggers.withId(id),
    );
    node.spaceBefore = index > 0;
    node.commentBefore = comment([
      source ? folder && `Folder: ${folder}` : "Added by the import: it raises an event that other tags wait for.",
      ...own.map((trigger) => trigger?.notes && `Trigger "${trigger.name}": ${trigger.notes}`),
      ...[...(findings?.reasons ?? [])].map((reason) => `Differs: ${reason}`),
    ]);
  });
  return document.toString({ lineWidth: 0, blockQuote: "literal" });
}
