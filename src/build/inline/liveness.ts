import type { AnyNode } from "acorn";
import { isFunction, isInside, keyOf, type Mention, type Syntax, type Variable } from "./syntax.js";
import type { Trace } from "./trace.js";

/**
 * A value is *live* if the page could compute it differently from the build: it comes from the clock, from chance or
 * from the page itself. The container must compute such a value again. Any other is taken as the build found it.
 */

const STEADY = new Set(
  `undefined NaN Infinity Object Array String Number Boolean BigInt Symbol RegExp Map Set WeakMap WeakSet JSON Math Date
  Promise Proxy Reflect Function Error TypeError RangeError URL URLSearchParams TextEncoder TextDecoder Uint8Array
  structuredClone parseInt parseFloat isNaN isFinite encodeURI encodeURIComponent decodeURI decodeURIComponent atob btoa
  `.split(/\s+/),
);

/** What only the build has. */
export const NODE_ONLY = new Set(["process", "require", "module", "exports", "Buffer", "__dirname", "__filename"]);

/** The page's globals that some versions of Node also have. */
const ALSO_IN_NODE = ["globalThis", "window", "document", "navigator", "location", "localStorage", "sessionStorage"];

type Source = "chance" | "page";

export class Liveness {
  readonly #syntax: Syntax;
  readonly #trace: Trace;
  readonly #sources = new Map<AnyNode, Set<Source>>();

  constructor(syntax: Syntax, trace: Trace) {
    this.#syntax = syntax;
    this.#trace = trace;
  }

  /** Whether every function around the node was called during the build. A handler's body was not. */
  hasRun(node: AnyNode): boolean {
    return this.#syntax.ancestorsOf(node).every((outer) => !isFunction(outer) || this.#trace.called.has(outer));
  }

  isLive(node: AnyNode): boolean {
    return this.#sourcesOf(node).size > 0;
  }

  /** Whether the module reads only steady parts of a variable's object, as `config.url` is beside `config.began`. */
  isReadSteadily({ declaration, mentions }: Variable): boolean {
    const literal = declaration?.type === "VariableDeclarator" ? declaration.init : undefined;
    if (literal?.type !== "ObjectExpression") return false;
    return mentions.every(
      (mention) => mention.isWrite || this.#isOnlyExported(mention) || !this.#reachesLive(mention, literal),
    );
  }

  /** Whether the value goes to the module's exports and nowhere else, as a manifest does. */
  #isOnlyExported({ node }: Mention): boolean {
    const outer = this.#syntax.ancestorsOf(node);
    const holder = outer.find(
      ({ type }) => !["Property", "ObjectExpression", "ArrayExpression", "MemberExpression"].includes(type),
    );
    if (holder?.type !== "VariableDeclarator") return holder?.type === "ExportSpecifier";
    const mentions = this.#syntax.mentionsIn(holder.id).flatMap(({ variable }) => variable?.mentions ?? []);
    return mentions.every((each) => each.isWrite || this.#syntax.parentOf(each.node)?.type === "ExportSpecifier");
  }

  #reachesLive({ node }: Mention, literal: AnyNode): boolean {
    let part = literal;
    for (const key of this.#syntax.pathFrom(node)[0]) {
      const properties = part.type === "ObjectExpression" ? part.properties : [];
      // A spread or a computed key could replace it.
      const last = properties.findLast(
        (each) => each.type !== "Property" || each.computed || keyOf(each.key, false) === key,
      );
      if (last?.type !== "Property" || last.computed || isFunction(last.value)) break;
      part = last.value;
    }
    return this.isLive(part);
  }

  /** Whether it names one of the page's globals, itself or in a function that it calls. */
  touchesPage(node: AnyNode): boolean {
    return this.#sourcesOf(node).has("page");
  }

  /** Whether a live value went into the call, and so perhaps into a parameter. */
  isGivenLive(call: AnyNode): boolean {
    if (!("arguments" in call)) return false;
    const receiver = call.callee.type === "MemberExpression" ? [call.callee.object] : [];
    return [...receiver, ...call.arguments].some((given) => !isFunction(given) && this.isLive(given));
  }

  /** The code that gave a variable its value during the build, or changed something inside that value. */
  inputsOf({ declaration, mentions }: Variable): AnyNode[] {
    const changes = mentions.filter((mention) => this.isChange(mention) && this.hasRun(mention.node));
    const inputs = changes.map(({ node }) => {
      const outer = this.#syntax.ancestorsOf(node);
      // The whole statement, since a condition or a loop around a change decides the value too.
      const statement = outer.find((_, index) => outer[index + 1]?.type === "Program" || isFunction(outer[index + 2]));
      const isDeclared = declaration && isInside(node, declaration);
      const isLoop = declaration?.type === "VariableDeclarator" && !declaration.init;
      if (isDeclared && isLoop) return outer.flatMap((loop) => ("right" in loop ? loop.right : []))[0] ?? declaration;
      return isDeclared ? declaration : (statement ?? node);
    });
    return declaration && declaration.type !== "VariableDeclarator" ? [declaration, ...inputs] : inputs;
  }

  /** As in `id = 1`, `ids.first = 1` and `ids.push(1);`. */
  isChange({ node, isWrite }: Mention): boolean {
    if (isWrite) return true;
    let end = node;
    let parent = this.#syntax.parentOf(end);
    while (parent?.type === "MemberExpression" && parent.object === end) {
      end = parent;
      parent = this.#syntax.parentOf(end);
    }
    if (end === node || !parent) return false;
    if (parent.type === "AssignmentExpression") return parent.left === end;
    if (parent.type !== "CallExpression") return parent.type === "UpdateExpression";
    const isLoop =
      end.type === "MemberExpression" && end.property.type === "Identifier" && end.property.name === "forEach";
    return parent.callee === end && !isLoop && this.#syntax.parentOf(parent)?.type === "ExpressionStatement";
  }

  #sourceOf({ node, name }: Mention): Source | undefined {
    const [keys, end] = this.#syntax.pathFrom(node);
    const parent = this.#syntax.parentOf(end);
    const path = [name, ...keys].join(".");
    if (path === "Date") {
      const isGivenTime = parent?.type === "NewExpression" && parent.arguments.length > 0;
      return isGivenTime || parent?.type === "BinaryExpression" ? undefined : "chance";
    }
    // A container is always built for production, whatever the build itself runs as.
    if (["Date.now", "Math.random", "process.env.NODE_ENV"].includes(path)) return "chance";
    if (path === "process" && parent?.type === "UnaryExpression") return "chance";
    if (STEADY.has(name) || NODE_ONLY.has(name) || (name === "console" && parent?.type === "CallExpression")) return;
    return name in globalThis && !ALSO_IN_NODE.includes(name) ? "chance" : "page";
  }

  #sourcesOf(start: AnyNode): Set<Source> {
    let sources = this.#sources.get(start);
    if (sources) return sources;
    sources = new Set();
    const nodes = new Set([start]);
    const variables = new Set<Variable>();
    for (const node of nodes) {
      for (const mention of this.#syntax.mentionsIn(node)) {
        const { variable } = mention;
        if ((variable && variables.has(variable)) || !this.hasRun(mention.node)) continue;
        const source = variable ? undefined : this.#sourceOf(mention);
        if (source) sources.add(source);
        if (!variable) continue;
        variables.add(variable);
        for (const input of this.inputsOf(variable)) nodes.add(input);
      }
    }
    this.#sources.set(start, sources);
    return sources;
  }
}
