import { readFile } from "node:fs/promises";
import type { Node, Property } from "acorn";
import type { Plugin } from "rollup";
import { OWN_FOLDER } from "../authoring/own-files.js";

const NEVER_USED = ["remove", "withAttributes", "withConverter", "attributes", "converter"];
const FOR_WRITING = ["set", "write"];
const OUR_COPY = "?tagwright";

function propertiesIn(node: unknown): Property[] {
  if (!node || typeof node !== "object") return [];
  const inside = Object.values(node).flatMap(propertiesIn);
  return (node as Node).type === "Property" ? [node as Property, ...inside] : inside;
}

/**
 * js-cookie's methods hang on one object, so a bundler keeps them all. This gives the container a copy without those
 * that it never calls. A handler that imports js-cookie gets the whole library.
 */
export const trimCookieLibrary = (writesCookies: boolean): Plugin => ({
  name: "trim-js-cookie",
  async resolveId(id, importer) {
    if (id !== "js-cookie" || !importer?.startsWith(OWN_FOLDER)) return null;
    const resolved = await this.resolve(id, importer);
    // It sets itself up as it loads, which would keep it in a container that touches no cookie.
    return resolved && { id: resolved.id + OUR_COPY, moduleSideEffects: false };
  },
  async load(id) {
    if (!id.endsWith(OUR_COPY)) return null;
    const unused = writesCookies ? NEVER_USED : [...NEVER_USED, ...FOR_WRITING];
    let code = await readFile(id.slice(0, -OUR_COPY.length), "utf8");
    for (const { key, start, end } of propertiesIn(this.parse(code))) {
      if (key.type !== "Identifier" || !unused.includes(key.name)) continue;
      code = code.slice(0, start) + " ".repeat(end - start) + code.slice(end).replace(/^,/, " ");
    }
    return code;
  },
});
