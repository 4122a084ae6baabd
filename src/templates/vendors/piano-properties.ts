import { type Branch, isPlain } from "../../data-layer/values.js";
import { toText } from "../../engine/text.js";
import { isPresent, toNumber } from "../../manifest/match.js";
import { amountOf } from "./amounts.js";

const TYPED_KEY = /^([snfbd]:|a:[snf]:)?(.*)/s;
const VALID_NAME = /^(?!m_|visit_|events$)[a-z][a-z\d_]*$/;
/** Piano's own properties for prices and turnover, which are decimals with no prefix. */
const MONEY = /tax(included|free)$/;

/** A value as the type that a prefix names, or undefined if it is none. A date is in seconds. */
function asType(prefix: string, value: unknown): unknown {
  if (prefix.startsWith("a:")) {
    const list = [value].flat().filter(isPresent);
    const typed = list.map((item) => asType(prefix.slice(2), item));
    return typed.includes(undefined) ? undefined : typed;
  }
  const amount = amountOf(value);
  if (prefix === "s:") return toText(value);
  if (prefix === "n:") return amount && Math.trunc(amount);
  if (prefix === "f:") return amount;
  if (prefix === "b:") return /^(true|1)$/i.test(`${value}`) || (/^(false|0)$/i.test(`${value}`) ? false : undefined);
  if (prefix === "d:") return amountOf(toNumber(value)) ?? amountOf(Math.floor(+new Date(value as string) / 1000));
  return value;
}

/** A property's name without its type. */
export const pianoName = (key: string): string => key.replace(TYPED_KEY, "$2");

/**
 * Properties as Piano takes them: lower-case keys, nested objects flattened with `_`, and each value of the type
 * that its key's prefix names. A missing value is left out. So is a property that breaks a rule, and `refuse` hears why.
 */
export function pianoProperties(properties: object, refuse: (problem: string) => void, above = ""): Branch {
  const result: Branch = {};
  for (const [key, value] of Object.entries(properties)) {
    const [, prefix = "", own] = TYPED_KEY.exec(key.toLowerCase()) ?? [];
    const name = above + own;
    if (!isPresent(value)) continue;
    const typed = asType(prefix || (MONEY.test(name) ? "f:" : ""), value);
    if (isPlain(typed)) Object.assign(result, pianoProperties(typed, refuse, `${name}_`));
    else if (!VALID_NAME.test(name)) refuse(`Piano takes no property named "${name}"`);
    else if (typed === undefined) refuse(`Piano's "${prefix + name}" got a value of another type`);
    else result[prefix + name] = typed;
  }
  return result;
}
