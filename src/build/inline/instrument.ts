import type { AnyNode } from "acorn";
import MagicString from "magic-string";
import { isFunction, type Syntax, type Variable } from "./syntax.js";

/** The global through which an instrumented module reports to its `Trace`. Nodes go by their number in the syntax. */
export const TRACE = "tagwright$trace";

const accessorsOf = (variables: Variable[]): string =>
  `[${variables.map(({ name, isReassigned }) =>
    isReassigned ? `[() => ${name}, (tagwright$value) => ${name} = tagwright$value]` : `[() => ${name}]`,
  )}]`;

/** The words that a method needs ahead of its parameters to be a function of its own. */
export function headOf(syntax: Syntax, node: AnyNode): string {
  const parent = syntax.parentOf(node);
  if (node.type !== "FunctionExpression" || parent?.type !== "Property" || !parent.method) return "";
  return `${node.async ? "async " : ""}function${node.generator ? "*" : ""}`;
}

/** Whether the node is an expression that makes a value, and that a call can be put around. */
function isMaker(syntax: Syntax, node: AnyNode): boolean {
  const parent = syntax.parentOf(node);
  if (node.type === "CallExpression" || node.type === "NewExpression") {
    const continuesChain = (): boolean => {
      const outer = syntax
        .ancestorsOf(node)
        .find(({ type }) => type !== "MemberExpression" && type !== "CallExpression");
      return outer?.type === "ChainExpression" && outer.start === node.start;
    };
    return node.callee.type !== "Super" && !continuesChain();
  }
  if (node.type === "FunctionExpression") {
    if (parent?.type === "MethodDefinition" || (parent?.type === "Property" && parent.kind !== "init")) return false;
    return !headOf(syntax, node) || !syntax.nodes.some((inner) => inner.type === "Super" && ownerOf(inner) === node);
  }
  return node.type === "ArrowFunctionExpression" || node.type === "ClassExpression";

  function ownerOf(inner: AnyNode): AnyNode | undefined {
    return syntax.ancestorsOf(inner).find(({ type }) => type === "FunctionExpression");
  }
}

/**
 * A copy of the module that tells where each of its functions and objects comes from, with access to the variables
 * around it. It runs once in Node, and none of it reaches a container.
 */
export function instrument(code: string, syntax: Syntax): string {
  const text = new MagicString(code);
  const top = syntax.variables.filter(({ home }) => home === syntax.tree);
  // Outer nodes come first, so what opens is added to the right of earlier insertions, and what closes to their left.
  const open = (at: number, words: string): unknown => text.appendRight(at, words);
  const close = (at: number, words: string): unknown => text.prependLeft(at, words);

  syntax.nodes.forEach((node, number) => {
    const parent = syntax.parentOf(node);
    const around = (): string => accessorsOf(syntax.localsOf(node));
    if (node.type === "FunctionDeclaration" || node.type === "ClassDeclaration") {
      const report = `;${TRACE}.made(${number}, ${node.id?.name}, ${around()});`;
      if (node.type === "ClassDeclaration" || parent?.type === "SwitchCase") close(node.end, report);
      // A declared function exists from the start of its block.
      else if (parent) text.appendLeft(parent === syntax.tree ? 0 : parent.start + 1, report);
    } else if (isMaker(syntax, node)) {
      const head = headOf(syntax, node);
      if (head && parent?.type === "Property") {
        text.remove(parent.start, parent.computed ? code.lastIndexOf("[", parent.key.start) : parent.key.start);
      }
      open(node.start, `${head && ": "}${TRACE}.made(${number}, ${head}`);
      close(node.end, `, ${around()})`);
      if ("arguments" in node) open(node.end - 1, `${node.arguments.length ? ", " : ""}...${TRACE}.calls(${number})`);
    }
    if (isFunction(node) && "body" in node && node.body && !Array.isArray(node.body)) {
      if (node.body.type === "BlockStatement") text.appendLeft(node.body.start + 1, `${TRACE}.runs(${number});`);
      else {
        open(node.body.start, `(${TRACE}.runs(${number}), `);
        close(node.body.end, ")");
      }
    }
    if (parent === syntax.tree) close(node.end, `;${TRACE}.ends(${number});`);
  });
  return `${TRACE}.begins(${accessorsOf(top)});${text}`;
}
