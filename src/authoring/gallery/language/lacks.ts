import type { AnyNode } from "acorn";

const PLAIN_FUNCTION = "Write a plain function.";
const ONE_BY_ONE = "Read the members one by one.";

/** What the language lacks, and what to write instead. */
const BY_TYPE: Partial<Record<AnyNode["type"], [what: string, mend: string]>> = {
  ThisExpression: ['"this"', "Name the object."],
  NewExpression: ['"new"', "Use an API, or write an object."],
  TryStatement: ['"try"', "Check the value first: APIs answer bad input with undefined."],
  ThrowStatement: ['"throw"', "Call data.gtmOnFailure() and return."],
  WithStatement: ['"with"', "Name the object."],
  ClassDeclaration: ["classes", PLAIN_FUNCTION],
  ClassExpression: ["classes", PLAIN_FUNCTION],
  TemplateLiteral: ["backticks", "Join texts with +."],
  TaggedTemplateExpression: ["backticks", "Join texts with +."],
  SpreadElement: ['"..."', "Use concat, or a loop."],
  RestElement: ['"..."', 'Use "arguments".'],
  ObjectPattern: ["destructuring", ONE_BY_ONE],
  ArrayPattern: ["destructuring", ONE_BY_ONE],
  AssignmentPattern: ["default values of parameters", "Test for undefined in the function."],
  ChainExpression: ['"?."', "Write a && a.b."],
  ImportExpression: ['"import"', 'Use require("…").'],
  MetaProperty: ['"new.target"', PLAIN_FUNCTION],
  DebuggerStatement: ['"debugger"', "Use logToConsole."],
};

const BY_OPERATOR: Record<string, string> = {
  delete: 'Use require("Object").delete.',
  in: "Use hasOwnProperty.",
  instanceof: "Use getType.",
  "**": 'Use require("Math").pow.',
  "**=": 'Use require("Math").pow.',
  "??": "Use || or a condition.",
  "??=": 'Use "if".',
  "||=": 'Use "if".',
  "&&=": 'Use "if".',
};

function lacking(node: AnyNode): [what: string, mend: string] | undefined {
  if ("operator" in node && BY_OPERATOR[node.operator]) return [`"${node.operator}"`, `${BY_OPERATOR[node.operator]}`];
  if (("async" in node && node.async) || ("await" in node && node.await)) return ['"async"', "Use a callback."];
  if ("generator" in node && node.generator) return ["generators", PLAIN_FUNCTION];
  if (node.type === "Literal" && node.regex) return ["regular expression literals", "Give match or search a text."];
  if (node.type === "Literal" && node.bigint) return ["big integers", "Write a number or a text."];
  if (node.type === "Property" && node.kind !== "init") return ["getters or setters", PLAIN_FUNCTION];
  if (node.type === "Property" && node.computed) return ["computed keys in an object", "Set object[key] afterwards."];
  return BY_TYPE[node.type];
}

/** Why a piece of JavaScript is not of the templates' language, if it is not. */
export function lackIn(node: AnyNode): string | undefined {
  const lack = lacking(node);
  return lack && `the language of templates has no ${lack[0]}. ${lack[1]}`;
}
