import { isBranch, read } from "../../data-layer/values.js";
import { type Placeholder, parsePlaceholders } from "../../manifest/placeholders.js";
import type { Variable } from "../../manifest/types.js";
import { constant, converted, filled, joined, toPathPart, toText, toUrlPart } from "../text.js";
import type { Getter } from "../types.js";
import { at, type Context, fail, findPlugin, type Use, use } from "./context.js";
import { compileVariable, variableNamed } from "./variables.js";

/** A value that is known only when a tag fires. */
export interface Hole {
  read: Getter;
  /** The placeholder, as in `data.user.id`. */
  name: string;
  /** False when every value that it can have is the author's own. */
  fromVisitor: boolean;
}

/** What the author wrote, as it is. It may be an `env` value or a constant of any type. */
interface Known {
  known: unknown;
}

export type Part = Hole | Known;

export const isHole = (part: Part): part is Hole => "read" in part;

/** Compiles with a set of uses of its own, then adds them to the context's. */
export function tracking<T>(context: Context, compile: (inner: Context) => T): [T, Set<Use>] {
  const uses = new Set<Use>();
  const result = compile({ ...context, uses });
  use(context, ...uses);
  return [result, uses];
}

function envValue(context: Context, path: string): unknown {
  const { env = "production", manifest } = context;
  const value = read(manifest.environments, [env, ...path.split(".")]);
  if (value !== undefined) return value;
  return fail(context, `{{env.${path}}} has no value in "${env}". Add "${path}" under environments.${env}.`);
}

const isPlainConstant = ({ type, capture, convert, default: fallback }: Variable): boolean =>
  type.toLowerCase() === "constant" && !capture && !convert && fallback === undefined;

function resolve(context: Context, { source, path }: Placeholder): Part[] {
  const name = path ? `${source}.${path}` : source;
  if (source === "env") return [{ known: envValue(context, path) }];
  if (source === "var") {
    const [variable, inner] = variableNamed(context, path);
    // Written in piece by piece, so that the placeholders inside are encoded for where they land.
    if (isPlainConstant(variable) && !isBranch(variable.value)) return partsOf(at(inner, "value"), variable.value);
  }
  const [getter, uses] = tracking(context, (inner) =>
    source === "var" ? compileVariable(inner, path) : findPlugin(inner, "placeholder", source).getter(path, inner),
  );
  return [{ read: getter, name, fromVisitor: uses.has("visitor") }];
}

/** A value's pieces: what is known now, and the holes between. */
export function partsOf(context: Context, value: unknown): Part[] {
  if (typeof value !== "string" || !value.includes("{{")) return [{ known: value }];
  return parsePlaceholders(value).flatMap((part) =>
    typeof part === "string" ? { known: part } : resolve(context, part),
  );
}

/** Text that may hold `env` values and constants but nothing that is known only later. */
export function knownValue(context: Context, value: unknown, advice: string): unknown {
  const known = partsOf(context, value).map((part) =>
    isHole(part) ? fail(context, `{{${part.name}}} cannot be used here. ${advice}`) : part.known,
  );
  return known.length === 1 ? known[0] : known.map(toText).join("");
}

export type Encoder = (value: unknown) => string;

/** A getter of text, in which `encoderFor` says how to write each hole, given the text before it. */
export function compileText(
  context: Context,
  parts: Part[],
  encoderFor: (hole: Hole, before: string) => Encoder,
): Getter<string> | string {
  const { link } = context;
  let before = "";
  const pieces = parts.map((part) => {
    const piece = isHole(part) ? link(converted<string>, part.read, encoderFor(part, before)) : toText(part.known);
    // A hole at the very start stands for a whole origin, and any other for a plain word.
    before += typeof piece === "string" ? piece : before ? "x" : "https://x";
    return piece;
  });
  return parts.some(isHole) ? link(joined, pieces) : before;
}

/** Whether nothing that follows this start of an address can change its origin. */
export const settlesOrigin = (start: string): boolean =>
  /^(?:(?:[a-z][\w+.-]*:)?\/\/[^/?#\\]+[/?#]|\/[^/\\]|[?#]|[^:/?#\\]+[/?#])/i.test(start.replace(/\s/g, ""));

/** How to write a hole into an address. With `fixedOrigin`, a visitor's value may not take part in the origin. */
export function urlEncoder(context: Context, hole: Hole, before: string, fixedOrigin?: boolean): Encoder {
  const inOrigin = !settlesOrigin(before);
  if (inOrigin && fixedOrigin && hole.fromVisitor) {
    fail(
      context,
      `{{${hole.name}}} would let a visitor's data choose the host. Write the host out up to its "/", or take it from {{env.NAME}} or a lookup table.`,
    );
  }
  if (/[?#]/.test(before)) return toUrlPart;
  const isAddressAlready = !before || (inOrigin && !hole.fromVisitor) || /^page\.(path|host)$/.test(hole.name);
  return isAddressAlready ? toText : toPathPart;
}

/** A tree for `filled`: a copy of the value with a getter wherever a placeholder was. */
export function compileTree(context: Context, value: unknown): unknown {
  if (typeof value === "function") return context.link(constant, value);
  if (Array.isArray(value)) return value.map((item, index) => compileTree(at(context, index), item));
  if (isBranch(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, compileTree(at(context, key), item)]));
  }
  return compileParts(context, partsOf(context, value), () => toText);
}

/** One placeholder alone keeps its value's type. */
function compileParts(context: Context, parts: Part[], encoderFor: (hole: Hole, before: string) => Encoder): unknown {
  const [only, second] = parts;
  if (!only || second) return compileText(context, parts, encoderFor);
  return isHole(only) ? only.read : only.known;
}

/** An address, as a leaf of such a tree. */
export function compileUrl(context: Context, value: unknown, fixedOrigin?: boolean): unknown {
  if (typeof value !== "string") return compileTree(context, value);
  const parts = partsOf(context, value);
  const encoderFor = (hole: Hole, before: string): Encoder => urlEncoder(context, hole, before, fixedOrigin);
  return fixedOrigin ? compileText(context, parts, encoderFor) : compileParts(context, parts, encoderFor);
}

/** An address whose host is the author's choice alone. */
export const compileOwnUrl = (value: unknown, context: Context): unknown => compileUrl(context, value, true);

/** A getter of a value with its placeholders filled. */
export function compileGetter<T = unknown>(context: Context, value: unknown): Getter<T> {
  const [only, second] = typeof value === "string" ? partsOf(context, value) : [];
  if (only && !second && isHole(only)) return only.read as Getter<T>;
  return context.link(filled<T>, compileTree(context, value));
}

/** The same for a key that must be a placeholder, in which the braces may be left out. */
export const compilePlaceholder = (context: Context, text: string): Getter =>
  compileGetter(context, text.includes("{{") ? text : `{{${text}}}`);
