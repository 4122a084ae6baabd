import { parseDate } from "../../manifest/time.js";

/** A spreadsheet saves TRUE and FALSE in its user's language. */
const YES = /^(true|yes|y|on|x|1|ja|oui|s[ií]|wahr|waar|vrai|vero|verdadero|verdadeiro|sant|sand|prawda)$/i;
const NO = /^(false|no|n|off|0|nee|nein|non|falsch|onwaar|faux|falso|falskt|falsk|fałsz)$/i;

export const asBoolean = (text: string): boolean | undefined =>
  YES.test(text) ? true : NO.test(text) ? false : undefined;

export function asNumber(text: string): number | undefined {
  if (/^(\+?\.?inf(inity)?|∞)$/i.test(text)) return Infinity;
  // A comma or a point before three digits may as well mark thousands.
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) return;
  const decimal = text.replace(/^([+-]?\d+),(\d\d?)$/, "$1.$2");
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(decimal) ? Number(decimal) : undefined;
}

/** What is wrong with text that a spreadsheet has made of a long number, if it is that. */
export function roundedNumber(text: string): string | undefined {
  if (!/^\d([.,]\d+)?E\+(1[1-9]|[2-9]\d)$/.test(text)) return;
  return `${text} is a long number that a spreadsheet has rounded to scientific notation, so its last digits are lost. Format the cell as text, and type the number again.`;
}

/** In every language, most errors are capitals between "#" and "!" or "?". */
const MARKED_ERROR =
  /^#[¡¿]?\p{Lu}[\p{Lu}\d_/. ]{1,24}[!?]$|^#(\p{Script=Han}|\p{Script=Katakana}|\p{Script=Hangul}|ー){1,8}[!?！？]$/u;
/** The others: "not available" in each language, a column that is too narrow, and LibreOffice's numbered ones. */
const OTHER_ERROR =
  /^(#\p{Lu}\/\p{Lu}|#(NV|YOK|SAKNAS|HIÁNYZIK|NENÍ_K_DISPOZICI|NEDOSTUPNÝ|GETTING_DATA|DIV\/0)|#{4,}|(Err|Fehler|Fout|Erro|Ошибка) ?: ?5\d\d)$/u;

/** What is wrong with text that a spreadsheet shows in place of a formula's result, if it is that. */
export function cellError(text: string): string | undefined {
  if (!MARKED_ERROR.test(text) && !OTHER_ERROR.test(text)) return;
  return `${text} is a spreadsheet's error, and not a value. Mend the cell's formula, or type the value.`;
}

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const monthOf = (name = ""): number => MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;

/** Every day that a text can mean, as ISO text with the time that followed it. */
export function datesMeant(text: string): string[] {
  const [, day = text, clock] = /^(.{6,20}?),?[T ]+(\d\d?:\d\d.{0,20})$/.exec(text) ?? [];
  const [a = "", b = "", c = "", more] = day.split(/[\s,./-]+/);
  const iso = (year: string, month: unknown, date: string): string =>
    `${year}-${String(month).padStart(2, "0")}-${date.padStart(2, "0")}${clock ? `T${clock.replace(/^\d:/, "0$&")}` : ""}`;
  const readings = [iso(a, b, c), iso(c, b, a), iso(c, a, b), iso(c, monthOf(b), a), iso(c, monthOf(a), b)];
  return more ? [] : [...new Set(readings)].filter((reading) => parseDate(reading) !== undefined);
}
