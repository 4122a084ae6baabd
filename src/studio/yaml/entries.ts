import {
  type CST,
  isCollection,
  isMap,
  isPair,
  isScalar,
  type Pair,
  type ParsedNode,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

/** Where one pair of a map, or one item of a list, stands in the text. */
export interface Entry {
  /** Its key, its dash, or in brackets its value. */
  start: number;
  /** Just after its colon or dash. */
  opening: number;
  /** Just after its last character, before any comment. */
  end: number;
  key?: ParsedNode;
  value: ParsedNode | null;
}

const offsetOf = (tokens: CST.SourceToken[] | undefined, ...types: string[]): number | undefined =>
  tokens?.find(({ type }) => types.includes(type))?.offset;

export const isEmpty = (node: ParsedNode | null): boolean => !node || node.range[0] === node.range[1];

/** A block's range runs on over the comments and blank lines below it. */
function endOf(node: ParsedNode, text: string): number {
  const last = isCollection(node) && !node.flow ? entriesOf(node, text, -1)[0] : undefined;
  if (last) return last.end;
  const [start, end] = node.range;
  const source = text.slice(start, end);
  const keepsBlankLines = isScalar(node) && /^[|>]\d?\+/.test(source);
  return start + (keepsBlankLines ? source.replace(/\r?\n$/, "") : source.trimEnd()).length;
}

export function entriesOf(node: Collection, text: string, from = 0): Entry[] {
  const items: CST.CollectionItem[] = node.srcToken?.items ?? [];
  const tokens = items.filter((item) =>
    node.flow ? item.value || item.key : offsetOf(item.start, "seq-item-ind") !== undefined,
  );
  const all: (ParsedNode | Pair<ParsedNode, ParsedNode | null>)[] = node.items;
  return all.slice(from).map((item, index) => {
    const [key, value] = isPair(item) ? [item.key, item.value] : [undefined, item];
    const token = isPair(item) ? item.srcToken : tokens.at(from + index);
    const mark = offsetOf(key ? token?.sep : token?.start, "map-value-ind", "seq-item-ind");
    const start =
      offsetOf(token?.start, "seq-item-ind", "explicit-key-ind", "anchor", "tag") ?? (key ?? value)?.range[0] ?? 0;
    const opening = mark === undefined ? (key?.range[1] ?? start) : mark + 1;
    return { start, opening, end: value && !isEmpty(value) ? endOf(value, text) : opening, key, value };
  });
}

/** A key is known by its text, so 007 is not 7. */
export const keysIn = (node: Collection): string[] =>
  isMap(node) ? node.items.map(({ key }) => (isScalar(key) ? key.source : String(key))) : [];
