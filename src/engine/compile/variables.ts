import { read } from "../../data-layer/values.js";
import { isPresent, toNumber } from "../../manifest/match.js";
import type { Variable } from "../../manifest/types.js";
import { toText } from "../text.js";
import type { Getter } from "../types.js";
import { at, type Context, fail, findPlugin, pattern, type Use, use } from "./context.js";
import { compileGetter } from "./values.js";

type Conversion = (value: unknown) => unknown;

export const captureFrom =
  (source: RegExp): Conversion =>
  (value) => {
    const found = source.exec(toText(value));
    return found?.[found.length > 1 ? 1 : 0];
  };
export const asNumber: Conversion = (value) => (Number.isFinite(toNumber(value)) ? toNumber(value) : undefined);
export const asLowerCase: Conversion = (value) => toText(value).toLowerCase();
export const asUpperCase: Conversion = (value) => toText(value).toUpperCase();
export const asTrimmed: Conversion = (value) => toText(value).trim();

const CONVERSIONS = { number: asNumber, text: toText, lower: asLowerCase, upper: asUpperCase, trim: asTrimmed };

/** A missing value stays missing. */
export const ifPresent =
  (getter: Getter, convert: Conversion): Getter =>
  (scope) => {
    const value = getter(scope);
    return isPresent(value) ? convert(value) : undefined;
  };

/** A variable with a default also survives its own fault, which is reported. */
export const withDefault =
  (getter: Getter, fallback: Getter): Getter =>
  (scope) =>
    scope.engine.core.guard(() => getter(scope), scope.tag.id) ?? fallback(scope);

/** The definition of `{{var.NAME}}`, and the context in which to compile it. */
export function variableNamed(context: Context, name: string): [Variable, Context] {
  const { inside, manifest } = context;
  const found = read(manifest.variables, [name]);
  if (!isPresent(found)) fail(context, `there is no variable "${name}". Add it under "variables", or mend the name.`);
  if (inside.includes(name)) {
    fail(context, `these variables need each other: ${[...inside, name].join(" → ")}. Take one reference out.`);
  }
  use(context, `var:${name}`);
  const variable = typeof found === "object" ? (found as Variable) : { type: "constant", value: found };
  return [variable, { ...context, place: ["variables", name], inside: [...inside, name] }];
}

function compileDefinition(context: Context, variable: Variable, name: string): Getter {
  const { link } = context;
  const { capture, convert } = variable;
  let getter = findPlugin(at(context, "type"), "variable", variable.type).getter(variable, context, name);
  if (capture) getter = link(ifPresent, getter, link(captureFrom, pattern(at(context, "capture"), capture)));
  if (convert) {
    const conversion =
      CONVERSIONS[convert] ??
      fail(at(context, "convert"), `unknown conversion "${convert}". Write one of: ${Object.keys(CONVERSIONS)}.`);
    getter = link(ifPresent, getter, conversion);
  }
  if (variable.default === undefined) return getter;
  return link(withDefault, getter, compileGetter(at(context, "default"), variable.default));
}

/** Compiles a variable once, however many placeholders name it. */
export function compileVariable(context: Context, name: string): Getter {
  const [variable, inner] = variableNamed(context, name);
  let compiled = context.variables.get(name);
  if (!compiled) {
    const uses = new Set<Use>();
    compiled = [compileDefinition({ ...inner, uses }, variable, name), uses];
    context.variables.set(name, compiled);
  }
  use(context, ...compiled[1]);
  return compiled[0];
}
