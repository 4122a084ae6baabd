// The weight of the containers whose sizes the tests hold, and of their parts.
import { readFileSync } from "node:fs";
import { HANDLER, SIZED, TEMPLATES } from "../support/sized.js";
import { printTable, release } from "./support/tools.mjs";

const rows = [];
for (const [name, most, manifest] of SIZED) {
  const { out } = await release(manifest, HANDLER, TEMPLATES);
  const { sizes, parts } = JSON.parse(readFileSync(`${out}/release.json`, "utf8"));
  const heaviest = Object.entries(parts).slice(0, 3);
  rows.push([name, sizes.bytes, sizes.gzip, most, sizes.brotli, heaviest.map((part) => part.join(" ")).join(", ")]);
}
printTable(["container", "minified", "gzip", "limit", "brotli", "heaviest parts, minified"], rows);
