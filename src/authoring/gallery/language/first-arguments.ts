import type { AnyNode } from "acorn";
import type { Scope } from "eslint-scope";

/**
 * Makes a function that lists every text with which an API can be called first, given the calls of `require` for it.
 * It gives nothing unless the code writes them all out: so not for an API that is passed on, or given a computed value.
 */
export function firstArgumentsIn(nodes: AnyNode[], scopes: Scope[]): (requires: AnyNode[]) => string[] | undefined {
  const texts = new Map<unknown, string>();
  const declared = new Map<unknown, unknown>();
  for (const node of nodes) {
    const [first] = node.type === "CallExpression" ? node.arguments : [];
    if (node.type === "CallExpression" && first?.type === "Literal") texts.set(node.callee, String(first.value));
    if (node.type === "VariableDeclarator") declared.set(node.init, node.id);
  }
  const variables = new Map<unknown, Scope["variables"][number] | null>(
    scopes.flatMap(({ references }) => references.map(({ identifier, resolved }) => [identifier, resolved] as const)),
  );
  /** The places where the result of a `require` is used: itself, or each reading of the variable that it starts. */
  const usesOf = (call: AnyNode): unknown[] =>
    variables.get(declared.get(call))?.references.flatMap((each) => (each.isRead() ? each.identifier : [])) ?? [call];

  return (requires) => {
    const found = requires.flatMap(usesOf).map((use) => texts.get(use));
    return found.every((text) => text !== undefined) ? [...new Set(found)] : undefined;
  };
}
