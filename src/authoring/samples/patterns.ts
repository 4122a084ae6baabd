import { type AST, RegExpParser } from "@eslint-community/regexpp";

const MOST_TEXTS = 12;
const LONGEST = 300;
/** Tried in this order for a class of characters. */
const CHARACTERS = [..."a1xA-_/. @=?&#:"];

function characterFor(node: AST.Node): string[] {
  const own = node.type === "CharacterClass" ? node.elements.map((each) => ("min" in each ? each.min : each)) : [];
  const listed = own.flatMap((each) => (each.type === "Character" ? String.fromCodePoint(each.value) : []));
  return [...CHARACTERS, ...listed].filter((character) => RegExp(node.raw).test(character)).slice(0, 1);
}

const joined = (parts: string[][]): string[] =>
  parts.reduce(
    (starts, ends) =>
      starts
        .flatMap((start) => ends.map((end) => start + end))
        .filter(({ length }) => length <= LONGEST)
        .slice(0, MOST_TEXTS),
    [""],
  );

/**
 * Short texts that are likely to match a regular expression. Look-arounds and back-references are passed over, so test
 * them. `captured` is what its first group should hold.
 */
export function textsFor(source: string, captured?: string): string[] {
  let groups = 0;
  const textsOf = (node: AST.Node, isBesideText = false): string[] => {
    switch (node.type) {
      case "CapturingGroup":
      case "Group":
      case "Pattern":
        if (node.type === "CapturingGroup" && !groups++ && captured !== undefined) return [captured];
        return node.alternatives.flatMap((each) => textsOf(each)).slice(0, MOST_TEXTS);
      case "Alternative":
        return joined(node.elements.map((each) => textsOf(each, node.elements.length > 1)));
      case "Quantifier": {
        const once = textsOf(node.element);
        const least = once.map((text) => text.repeat(Math.min(node.min, LONGEST + 1)));
        return node.min ? least : isBesideText ? ["", ...once] : [...once, ""];
      }
      case "Character":
        return [String.fromCodePoint(node.value)];
      case "CharacterSet":
        // Between other text, a dot is most often one that nobody escaped.
        return node.kind === "any" && isBesideText ? ["."] : characterFor(node);
      case "CharacterClass":
        return characterFor(node);
      default:
        return [""];
    }
  };
  try {
    return textsOf(new RegExpParser().parsePattern(source));
  } catch {
    return [];
  }
}
