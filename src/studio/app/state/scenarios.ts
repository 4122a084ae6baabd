import { isMap, isScalar, isSeq, parseDocument, type Scalar } from "yaml";
import { inline } from "../../yaml/render.js";

export type Mentioned = "tag" | "variable" | "environment" | "field";

const at = (node: unknown, key: string): unknown => (isMap(node) ? node.get(key, true) : undefined);
const itemsOf = (node: unknown): unknown[] => (isSeq(node) ? node.items : [node]);
const keysOf = (node: unknown): unknown[] => (isMap(node) ? node.items.map(({ key }) => key) : []);

/** Where a file, a scenario or a step names each kind of thing. */
const MENTIONS: Record<Mentioned, (part: unknown) => unknown[]> = {
  tag: (part) => [
    ...["expect", "not", "failed", "ignore"]
      .flatMap((key) => itemsOf(at(part, key)))
      .map((item) => at(item, "tag") ?? item),
    ...["counts", "stubs"].flatMap((key) => keysOf(at(part, key))),
  ],
  variable: (part) => keysOf(at(part, "variables")),
  field: (part) => keysOf(at(part, "profile")),
  environment: (part) => [at(part, "env")],
};

/** A file of scenarios with one name changed wherever it means that thing. All else stays byte for byte. */
export function withMentionsRenamed(text: string, kind: Mentioned, from: string, to: string): string {
  const root = parseDocument(text).contents;
  const scenarios = itemsOf(at(root, "scenarios"));
  const parts = [root, ...scenarios, ...scenarios.flatMap((scenario) => itemsOf(at(scenario, "steps")))];
  const isMention = (node: unknown): node is Scalar.Parsed => isScalar(node) && node.source === from;
  const mentions = parts.flatMap(MENTIONS[kind]).filter(isMention);
  return mentions
    .sort((a, b) => b.range[0] - a.range[0])
    .reduce((all, { range, type }) => all.slice(0, range[0]) + inline(to, true, type) + all.slice(range[1]), text);
}
