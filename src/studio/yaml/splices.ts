/** A text, and the cuts and insertions to make in it. Positions always refer to the original. It ends in a line break. */
export class Splices {
  readonly text: string;
  readonly #splices: [from: number, to: number, text: string][] = [];

  constructor(text: string) {
    this.text = text;
  }

  lineStart = (at: number): number => (at ? this.text.lastIndexOf("\n", at - 1) + 1 : 0);
  /** The start of the next line. */
  lineEnd = (at: number): number => this.text.indexOf("\n", at) + 1 || this.text.length;
  column = (at: number): number => at - this.lineStart(at);
  startsLine = (at: number): boolean => !this.text.slice(this.lineStart(at), at).trim();
  isBlankLine = (at: number): boolean =>
    at < this.text.length && !this.text.slice(this.lineStart(at), this.lineEnd(at)).trim();

  /** What a sticky pattern matches at a position. */
  matchAt(at: number, pattern: RegExp): string | undefined {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0];
  }

  replace(from: number, to: number, text = ""): void {
    this.#splices.push([from, to, text]);
  }

  /** Adds lines at the start of a line. They end as the line above does. */
  insertLines(at: number, lines: string[]): void {
    const eol = this.text[(at || this.lineEnd(0)) - 2] === "\r" ? "\r\n" : "\n";
    this.replace(at, at, lines.map((line) => line + eol).join(""));
  }

  /** Takes out whole lines, and the blank line above them if it would set nothing apart. */
  removeLines(from: number, to: number, isLast = false): void {
    const [start, end] = [this.lineStart(from), this.lineEnd(to)];
    const isSpaced = start > 0 && this.isBlankLine(start - 1) && (isLast || this.isBlankLine(end));
    this.replace(isSpaced ? this.lineStart(start - 1) : start, end);
  }

  /** Whether a position is in text that is cut. */
  isCut = (at: number): boolean => this.#splices.some(([from, to]) => from <= at && at < to);

  /** Cuts may overlap. Insertions at one position keep their order. */
  toString(): string {
    let [result, position] = ["", 0];
    for (const [from, to, text] of this.#splices.toSorted((a, b) => a[0] - b[0])) {
      result += this.text.slice(position, Math.max(position, from)) + text;
      position = Math.max(position, to);
    }
    return result + this.text.slice(position);
  }
}
