const MEGABYTE = 1024 * 1024;

export const LIMITS = {
  fileBytes: 10 * MEGABYTE,
  /** A gallery template, with its icon and its scenarios. */
  templateBytes: 5 * MEGABYTE,
  /** What a workbook may unpack to. */
  workbookBytes: 50 * MEGABYTE,
  /** What aliases may add to a YAML file, and constants to a text. */
  expandedBytes: 10 * MEGABYTE,
  /** What constants may add to all texts together. */
  allExpandedBytes: 100 * MEGABYTE,
  tags: 20_000,
  rows: 200_000,
  columns: 1000,
  /** Lists and keys inside each other, and variables that use each other. */
  depth: 64,
  problems: 10_000,
};

export const megabytes = (bytes: number): string => `${bytes / MEGABYTE} MB`;
/** Not `toLocaleString`, whose first call takes as long as checking a hundred tags. */
export const thousands = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

export const TOO_DEEP = `this is nested more than ${LIMITS.depth} levels deep, which is the limit. Flatten it.`;
export const TOO_MANY_TAGS = `there are more than ${thousands(LIMITS.tags)} tags, which is the limit. Split them over several containers.`;
export const TOO_MANY_COLUMNS = `there are more than ${thousands(LIMITS.columns)} columns, which is the limit. Delete those that hold no tags.`;
export const TOO_MANY_ROWS = `there are more than ${thousands(LIMITS.rows)} rows, which is the limit. Delete the empty ones, or split the sheet.`;
