import { type AnyNode, type Position, type Program, parse } from "acorn";
import type { Place } from "../../manifest/error.js";

type Node = AnyNode | null | undefined;

/** The top-level variables of a bundle, with the expression that each starts as. */
function variablesOf({ body }: Program): Map<string, Node> {
  const declarations = body.flatMap((node) => (node.type === "VariableDeclaration" ? node.declarations : []));
  return new Map(declarations.flatMap(({ id, init }) => (id.type === "Identifier" ? [[id.name, init]] : [])));
}

/** Finds where a bundle's code writes a value of its default export, as far as literals lead. */
export function positionFinder(code: string): (place: Place, near?: string) => Position | undefined {
  let variables: Map<string, Node> | undefined;

  /** Looks through names, and through a call such as `defineManifest({…})`. */
  const literal = (node: Node, steps = 0): Node => {
    if (steps > 10) return node;
    if (node?.type === "Identifier") return literal(variables?.get(node.name), steps + 1) ?? node;
    if (node?.type !== "CallExpression" || node.callee.type !== "Identifier") return node;
    return node.callee.name.startsWith("define") ? literal(node.arguments[0], steps + 1) : node;
  };

  const child = (holder: Node, step: string | number): [value?: Node, key?: Node] => {
    if (holder?.type === "ArrayExpression") {
      const items = holder.elements.flatMap((item): Node[] => {
        const spread = item?.type === "SpreadElement" ? literal(item.argument) : undefined;
        return spread?.type === "ArrayExpression" ? spread.elements : [item];
      });
      // Past a spread of unknown length, the spread itself is the best place that we know.
      const unknown = items.slice(0, Number(step)).find((item) => item?.type === "SpreadElement");
      return [unknown ?? items[Number(step)]];
    }
    const properties = holder?.type === "ObjectExpression" ? holder.properties : [];
    const found = properties
      .filter((property) => property.type === "Property")
      .findLast(({ key }) => (key.type === "Identifier" ? key.name : key.type === "Literal" && key.value) === step);
    return [found?.value, found?.key];
  };

  return (place, near) => {
    variables ??= variablesOf(parse(code, { ecmaVersion: "latest", locations: true }));
    let node = variables.get(/^ {2}default: \(\) => ([\w$]+)/m.exec(code)?.[1] ?? "");
    for (const step of place) {
      const [value, key] = child(literal(node), step);
      if (!value) break;
      node = key && near === step ? key : value;
    }
    return node?.loc?.start;
  };
}
