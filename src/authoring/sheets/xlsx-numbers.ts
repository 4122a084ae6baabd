/** The formats that a workbook names by number alone, as far as they change what a cell means. */
export function builtInFormat(id: number): string {
  if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)) return "yyyy";
  return { 2: "0.00", 9: "0%", 10: "0%" }[id] ?? "";
}

const DAY = 86_400_000;
/** Day 0 of a workbook's calendar. */
export const epochOf = (is1904: boolean): number => (is1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30));

/** A number cell as text: a date in ISO form, `007` with its zeros, and a rounded id in a form that is then refused. */
export function numberText(stored: string, format: string, epoch: number): string {
  const number = Number(stored);
  if (!stored || !Number.isFinite(number)) return stored;
  const [code = ""] = format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "").split(";");
  if (/[dy]/i.test(code) && Math.abs(number) < 2_958_466) {
    const time = new Date(epoch + Math.round((number * DAY) / 1000) * 1000).toISOString();
    return time.slice(0, 19).replace(/T00:00:00$|:00$/, "");
  }
  // A workbook keeps 15 digits, and a CSV file that passed through one keeps 6.
  const exponential = number.toExponential().toUpperCase();
  if (number >= 1e15 || (number >= 1e11 && exponential.indexOf("E") <= 7)) return exponential;

  const isPercent = code.endsWith("%");
  const [whole = "", fraction = ""] = String(Number((isPercent ? number * 100 : number).toPrecision(15))).split(".");
  const [, digits = "", decimals = ""] = (number >= 0 && /^(0+)(?:\.(0+))?$/.exec(code)) || [];
  const padded = [whole.padStart(digits.length, "0"), fraction.padEnd(decimals.length, "0")];
  return padded.filter(Boolean).join(".") + (isPercent ? "%" : "");
}
