import type { Location } from "../problems.js";

export interface Row {
  /** As a spreadsheet program numbers it, from 1. */
  number: number;
  /** Each cell's text, as its author sees it. Empty cells may be holes. */
  cells: string[];
}

/** One sheet, without its empty rows. */
export interface Table {
  rows: Row[];
  isHidden?: boolean;
  /** Cells that hold no value, with the reason. */
  faults?: [row: Row, column: number, message: string][];
  locate(row: Row, column: number): Location;
}

/** 0 is A, and 26 is AA. */
export const columnLetters = (column: number): string =>
  (column > 25 ? columnLetters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));

/** Without the spaces, visible or not, that typing and pasting leave around a value. */
export function cleanCell(text: string): string {
  return text
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .replace(/\r\n?/g, "\n")
    .trim();
}
