import { toJson, toText } from "../engine/text.js";

/** How a value is written at each kind of place in HTML. The build picks one for each placeholder. */

const asUnicodeEscape = (char: string): string => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** For text, and for an attribute's value, which the build always puts in quotes. */
export const toHtml = (value: unknown): string =>
  toText(value).replace(/[&<>"'\r\n]/g, (char) => `&#${char.charCodeAt(0)};`);

/** For the inside of a string or a template literal. After the author's `<!--<`, even the word "script" is markup. */
export const toScriptString = (value: unknown): string => toText(value).replace(/[^\w ]|s(?=cript)/gi, asUnicodeEscape);

/** A JSON literal that cannot end its script element. */
export const toScriptJson = (value: unknown): string => toJson(value).replace(/[<>&\u2028\u2029]/g, asUnicodeEscape);

/** For a bare place in a script. The spaces keep a minus sign from joining the one before it. */
export const toScriptValue = (value: unknown): string =>
  value === undefined ? "undefined" : toScriptJson(value).replace(/^-/, " -");

const asCssEscape = (char: string): string => `\\${char.charCodeAt(0).toString(16)} `;

/** Leaves words, numbers and colours as they are, and escapes all that could end a value, a string or a rule. */
export const toCss = (value: unknown): string => toText(value).replace(/[^\w#%. \u0080-\uffff-]/g, asCssEscape);

/** For a whole address in CSS, with quotes around it or without. */
export const toCssAddress = (value: unknown): string =>
  toText(value).replace(/[^!-\uffff]|["'()<>\\\x7f]/g, asCssEscape);

/** For one address of a list, where a space would start the next. */
export const toListItem = (value: unknown): string => toText(value).replace(/\s/g, encodeURIComponent);

/** For an address whose start a visitor's value supplies: only the web's own schemes pass. */
export function toSafeAddress(value: unknown): string {
  const address = toText(value);
  // Browsers skip control characters and spaces when they look for the scheme.
  const [, scheme = "https"] = /^([^/?#:]*):/.exec(address.replace(/[^!-\uffff]/g, "")) ?? [];
  return /^(https?|mailto|tel)$/i.test(scheme) ? address : "about:invalid";
}
