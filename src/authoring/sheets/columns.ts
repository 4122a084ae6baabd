import { OWN_TRIGGER, TRIGGERS } from "../../definitions/index.js";
import { tagKeys } from "../schema/manifest.js";
import { keysOfTrigger, untypedTriggers } from "../schema/triggers.js";

/** What a column's cells set: a key of the tag, a param, a URL rule, or a key of the row's trigger. */
export interface Column {
  owner: "tag" | "params" | "urls" | "notUrls" | "trigger";
  key: string;
}

const triggerKeys = [...new Set([...TRIGGERS, OWN_TRIGGER].flatMap((each) => Object.keys(keysOfTrigger(each).shape)))];
const named = (owner: Column["owner"], keys: string[], prefix = ""): [string, Column][] =>
  keys.map((key) => [prefix + key, { owner, key }]);

/** By their headers. Of two with one header the later counts, so `name` is the tag's and `trigger name` its trigger's. */
const COLUMNS = new Map<string, Column>([
  ...named("trigger", triggerKeys),
  ...named(
    "tag",
    Object.keys(tagKeys.shape).filter((key) => key !== "triggers"),
  ),
  ...named("urls", ["path", "url"]),
  ...named("notUrls", ["path", "url"], "not "),
  ["trigger", { owner: "trigger", key: "type" }],
  ["except", { owner: "trigger", key: "except" }],
  ...named("trigger", ["type", ...triggerKeys], "trigger "),
  ...named("tag", ["id", "name"], "tag "),
  ["type", { owner: "trigger", key: "type" }],
  ...named("trigger", Object.keys(untypedTriggers)),
  ["trigger use", { owner: "trigger", key: "use" }],
  ["named trigger", { owner: "trigger", key: "use" }],
  ["urls", { owner: "urls", key: "url" }],
]);

export const HEADERS = [...COLUMNS.keys()];

const plain = (header: string): string => header.toLowerCase().replace(/[\s_.-]/g, "");
const BY_PLAIN_HEADER = new Map([...COLUMNS].map(([header, column]) => [plain(header), column]));

/** The column that a header names, in any letter case and spacing. */
export function columnOf(header: string): Column | undefined {
  if (header.length > 200) return;
  const [, param] = /^params?[\s._]+(\S.*)$/is.exec(header) ?? [];
  if (param) return { owner: "params", key: param.replace(/\s*\.\s*/g, ".") };
  return BY_PLAIN_HEADER.get(plain(header));
}

/** How many columns a row names, if it can be a header at all. */
export function headerScore(cells: string[]): number {
  const columns = cells.flatMap((cell) => columnOf(cell) ?? []);
  const hasId = columns.some(({ owner, key }) => owner === "tag" && key === "id");
  return columns.length >= (hasId ? 2 : 3) ? columns.length : 0;
}

/** A title and notes may take this many rows above the header. */
export const ROWS_ABOVE_HEADER = 50;
