import { addSegment, GenMapping, toEncodedMap } from "@jridgewell/gen-mapping";
import { decodedMappings, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { getLineInfo } from "acorn";
import type { Flat } from "./flatten.js";

/** New text, or a stretch of the flat module. */
export type Piece = string | { start: number; end: number };

/** The file, line and column at which the author wrote what the flat module has at an offset. */
export function placeAt({ code, map }: Flat, offset: number) {
  return originalPositionFor(new TraceMap(map), getLineInfo(code, offset));
}

/** Joins lines of pieces, with a source map that leads each copied stretch back to the author's file. */
export function assemble(flat: Flat, lines: Piece[][]): { code: string; map: string } {
  const traced = new TraceMap(flat.map);
  const segments = decodedMappings(traced);
  const starts = [0, ...Array.from(flat.code.matchAll(/\n/g), ({ index }) => index + 1)];
  const map = new GenMapping();
  const written = [""];

  const write = (text: string, from?: number): void => {
    let flatLine = from === undefined ? -1 : starts.findLastIndex((start) => start <= from);
    let flatColumn = (from ?? 0) - (starts[flatLine] ?? 0);
    text.split("\n").forEach((part, index) => {
      if (index) written.push("");
      const line = written.length - 1;
      const before = written[line] ?? "";
      for (const segment of (from !== undefined && segments[flatLine]) || []) {
        const column = segment[0] - flatColumn;
        if (segment.length === 1 || column < 0 || column >= part.length) continue;
        addSegment(map, line, before.length + column, traced.sources[segment[1]] ?? "", segment[2], segment[3]);
      }
      written[line] = before + part;
      flatLine++;
      flatColumn = 0;
    });
  };
  for (const piece of lines.flatMap((line) => [...line, "\n"])) {
    if (typeof piece === "string") write(piece);
    else write(flat.code.slice(piece.start, piece.end), piece.start);
  }
  return { code: written.join("\n"), map: JSON.stringify(toEncodedMap(map)) };
}
