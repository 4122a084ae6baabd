import {
  type Alias,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  type Pair,
  type ParsedNode,
  type Scalar,
  type YAMLMap,
} from "yaml";
import { isPlain } from "../../data-layer/values.js";
import type { Place } from "../../manifest/error.js";
import { OPENING } from "../../manifest/placeholders.js";
import { InputError, isError, type Location, type Problem, refuse } from "../problems.js";
import { LIMITS, megabytes, TOO_DEEP } from "./limits.js";
import { locator, numberOrText, offsetOf, put, type Source } from "./source.js";
import { parseYaml, UNQUOTED_PLACEHOLDER } from "./yaml-syntax.js";

type Node = ParsedNode | null | undefined;
type Entry = Pair<ParsedNode, ParsedNode | null>;

/** What each value that an alias repeats counts for, beside its text. */
const BYTES_PER_VALUE = 8;

const keyOf = ({ key }: Entry): string | undefined => (isScalar(key) ? (key.source ?? String(key.value)) : undefined);

/** A save reads its new text three times: to verify it, to check it, and to show it. Nothing changes a tree. */
let last: { text: string; tree: Node } | undefined;
const LONGEST_KEPT = 1_000_000;

function treeOf(text: string, at: (offset: number) => Location): Node {
  const tree = last?.text === text ? last.tree : parseYaml(text, at)?.contents;
  last = text.length <= LONGEST_KEPT ? { text, tree } : undefined;
  return tree;
}

class YamlSource implements Source {
  readonly value: unknown;
  readonly problems: Problem[] = [];
  readonly #text: string;
  readonly #at: (offset: number) => Location;
  readonly #root: Node;
  readonly #anchors = new Map<string, ParsedNode>();
  readonly #targets = new Map<Alias, ParsedNode>();
  /** The outermost alias that is being written out, and how much all of them have added. */
  #alias?: Alias.Parsed;
  #expanded = 0;

  constructor(text: string, file: string) {
    this.#text = text;
    this.#at = locator(text, file);
    this.#root = treeOf(text, this.#at);
    this.value = this.#read(this.#root, 0);
  }

  locate(place: Place, near?: string): Location {
    const { node, key } = this.#find(place);
    const [start = 0, end = start] = node?.range ?? key?.range ?? [];
    const own = key && (!isScalar(node) || start === end) ? key.range[0] : start;
    return this.#at(offsetOf(this.#text, near, key?.range[0] ?? start, end) ?? own);
  }

  textOf(place: Place): string | undefined {
    const { node, isExact } = this.#find(place);
    const target = this.#resolved(node);
    return isExact && isScalar(target) ? target.source : undefined;
  }

  #resolved(node: Node): Node {
    return isAlias(node) ? this.#targets.get(node) : node;
  }

  #entry(map: Node, name: string): Entry | undefined {
    if (!isMap(map)) return;
    const entries = map.items;
    const own = entries.find((entry) => keyOf(entry) === name);
    if (own) return own;
    const merged = this.#resolved(entries.find((entry) => keyOf(entry) === "<<")?.value);
    const maps = isSeq(merged) ? merged.items : [merged];
    return maps.map((each) => this.#entry(this.#resolved(each), name)).find(Boolean);
  }

  #find(place: Place): { node: Node; key?: ParsedNode; isExact: boolean } {
    let node = this.#root;
    let key: ParsedNode | undefined;
    for (const step of place) {
      const holder = this.#resolved(node);
      // One value may stand for a list of one.
      if (step === 0 && !isSeq(holder)) continue;
      const entry = this.#entry(holder, String(step));
      const item = isSeq(holder) ? holder.items[Number(step)] : undefined;
      if (!entry && !item) return { node, key, isExact: false };
      [node, key] = entry ? [entry.value, entry.key] : [item, undefined];
    }
    return { node, key, isExact: true };
  }

  #report(severity: Problem["severity"], offset: number, message: string): void {
    if (this.#alias || this.problems.length > LIMITS.problems) return;
    this.problems.push({ severity, ...this.#at(offset), message });
  }

  #read(node: Node, depth: number): unknown {
    if (!node) return null;
    if (depth > LIMITS.depth) refuse(this.#at((this.#alias ?? node).range[0]), TOO_DEEP);
    if (this.#alias) this.#charge(this.#alias, node);
    else if (node.anchor) this.#anchors.set(node.anchor, node);
    if (isAlias(node)) return this.#readAlias(node, depth);
    if (isScalar(node)) return this.#readScalar(node);
    if (isSeq(node)) return node.items.map((item) => this.#read(item, depth + 1));
    return this.#readMap(node, depth);
  }

  #charge(alias: Alias.Parsed, node: ParsedNode): void {
    this.#expanded += BYTES_PER_VALUE + (isScalar(node) ? node.source.length : 0);
    if (this.#expanded <= LIMITS.expandedBytes) return;
    const limit = megabytes(LIMITS.expandedBytes);
    refuse(this.#at(alias.range[0]), `aliases add more than ${limit} to this file, which is the limit. Use fewer.`);
  }

  #readAlias(alias: Alias.Parsed, depth: number): unknown {
    const target = this.#targets.get(alias) ?? this.#anchors.get(alias.source);
    const [offset] = alias.range;
    if (!target) {
      const message = `YAML reads *${alias.source} as an alias, and no &${alias.source} comes before it. If it is text, put it in quotes.`;
      refuse(this.#at(offset), message);
    }
    if (offset < target.range[1]) refuse(this.#at(offset), `the alias *${alias.source} is inside itself. Take it out.`);
    this.#targets.set(alias, target);
    const outer = this.#alias;
    this.#alias ??= alias;
    const value = this.#read(target, depth + 1);
    this.#alias = outer;
    return value;
  }

  #readScalar({ value, source, range, type, tag }: Scalar.Parsed): unknown {
    if (typeof value === "number") return tag || /\.(inf|nan)$/i.test(source) ? value : numberOrText(source);
    if (value === null && /^ *#[^\s#]/.test(this.#text.slice(range[1], range[1] + 20))) {
      this.#report("error", range[0], `YAML reads "#" as the start of a comment. Put the value in quotes.`);
    }
    if (type === "PLAIN" && /^[“‘„].*[”’“]$/.test(source)) {
      this.#report("warning", range[0], `these curly quotes become part of the text. Write straight ones: "…".`);
    }
    return value;
  }

  #readMap(map: YAMLMap.Parsed, depth: number): unknown {
    const [start, end] = map.range;
    if (this.#text.startsWith(OPENING, start)) {
      this.#report("error", start, UNQUOTED_PLACEHOLDER);
      return this.#text.slice(start, end);
    }
    const result: Record<string, unknown> = {};
    const merged: unknown[] = [];
    for (const entry of map.items) {
      const key = keyOf(entry);
      const offset = entry.key?.range[0] ?? start;
      const value = this.#read(entry.value, depth + 1);
      if (key === undefined) this.#report("error", offset, "a key must be plain text. Put it in quotes.");
      else if (key === "<<" && [value].flat().every(isPlain)) merged.push(...[value].flat());
      else if (Object.hasOwn(result, key)) {
        this.#report("error", offset, `"${key}" is written twice here. Take one out, or start a new item with "- ".`);
      } else put(result, key, value);
    }
    for (const [key, value] of merged.flatMap((each) => (isPlain(each) ? Object.entries(each) : []))) {
      if (!Object.hasOwn(result, key)) put(result, key, value);
    }
    return result;
  }
}

/** Reads YAML. Problems that leave the rest readable are added to `problems` if it is given, and thrown if not. */
export function readYaml(text: string, file: string, problems?: Problem[]): Source {
  // The library knows no line that ends in a carriage return alone.
  const source = new YamlSource(text.replace(/\r(?!\n)/g, "\n"), file);
  if (!problems && source.problems.some(isError)) throw new InputError(source.problems);
  problems?.push(...source.problems);
  return {
    value: source.value,
    locate: (place, near) => source.locate(place, near),
    textOf: (place) => source.textOf(place),
  };
}
