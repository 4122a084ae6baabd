import { has, put } from "../guards.js";
import type { Api } from "../types.js";

export const makeTableMapApi: Api = () => (rows: unknown, keyColumn: unknown, valueColumn: unknown) => {
  const [key, value] = [String(keyColumn), String(valueColumn)];
  let map: object | null = null;
  for (const row of Array.isArray(rows) ? rows : []) {
    if (!row || !has(row, key) || !has(row, value)) continue;
    map ??= {};
    put(map, String(row[key]), row[value]);
  }
  return map;
};
