import { findNodeAtLocation, type Node, parseTree, printParseErrorCode, visit } from "jsonc-parser";
import type { Place } from "../../manifest/error.js";
import { refuse } from "../problems.js";
import { LIMITS, TOO_DEEP } from "./limits.js";
import { locator, offsetOf, put, type Source } from "./source.js";

const OPTIONS = { allowTrailingComma: true, allowEmptyContent: true };

const EXPLANATIONS: Record<string, string> = {
  CommaExpected: "a comma is missing before this. Add one.",
  ColonExpected: "a colon is missing before this. Add one.",
  CloseBraceExpected: "a { is never closed. Add the }.",
  CloseBracketExpected: "a [ is never closed. Add the ].",
  ValueExpected: "a value is missing here. Add one.",
  EndOfFileExpected: "the file goes on after its last bracket. Take the rest out.",
  UnexpectedEndOfString: "a quote is not closed on its line. Close it, and write a line break as \\n.",
  UnexpectedEndOfComment: "a comment is never closed. Add the */.",
  InvalidEscapeCharacter: "a backslash has a meaning in JSON. Write it twice, as in \\\\d+.",
  InvalidCharacter: "text in JSON cannot hold a tab or a line break. Write \\t or \\n.",
};
const UNQUOTED = 'this is not valid JSON. Put keys and text in straight double quotes: "…".';

/** Reads JSON, in which comments and trailing commas are allowed. */
export function readJson(text: string, file: string): Source {
  const at = locator(text, file);
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  const add = (value: unknown): void => {
    const holder = open.at(-1) ?? top;
    if (Array.isArray(holder)) holder.push(value);
    else put(holder, key, value);
  };
  const begin = (holder: (typeof open)[number], offset: number): void => {
    add(holder);
    if (open.push(holder) > LIMITS.depth + 1) refuse(at(offset), TOO_DEEP);
  };
  visit(
    text,
    {
      onObjectBegin: (offset) => begin({}, offset),
      onArrayBegin: (offset) => begin([], offset),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onObjectProperty(name, offset) {
        key = name;
        if (Object.hasOwn(open.at(-1) ?? top, key)) refuse(at(offset), `"${key}" is written twice here. Take one out.`);
      },
      onLiteralValue(value, offset, length) {
        const digits = typeof value === "number" ? text.slice(offset, offset + length) : "";
        add(/^-?\d{15,}$|E\+\d\d$/.test(digits) ? digits : value);
      },
      onError(code, offset) {
        if (/^0\d$/.test(text.slice(offset - 1, offset + 1))) {
          refuse(at(offset - 1), "a number in JSON cannot start with 0. Put it in quotes.");
        }
        refuse(at(offset), EXPLANATIONS[printParseErrorCode(code)] ?? UNQUOTED);
      },
    },
    OPTIONS,
  );

  let tree: Node | undefined;
  const find = (place: Place): Node | undefined => {
    tree ??= parseTree(text, [], OPTIONS);
    return place.reduce((node, step) => (node && findNodeAtLocation(node, [step])) ?? node, tree);
  };
  return {
    value: top[0] ?? null,
    locate(place, near) {
      const node = find(place);
      if (!node) return at(0);
      const { offset } = node.parent?.type === "property" ? node.parent : node;
      return at(offsetOf(text, near, offset, node.offset + node.length) ?? (node.children ? offset : node.offset));
    },
    textOf(place) {
      const node = find(place);
      return node?.type === "number" ? text.slice(node.offset, node.offset + node.length) : undefined;
    },
  };
}
