import { createHash } from "node:crypto";
import { isPlain } from "../../data-layer/values.js";
import { refuse } from "../problems.js";
import { LIMITS } from "../read/limits.js";
import { decodeText, readBytes, refuseLarge } from "../read/text.js";
import { compileCode } from "./language/compile.js";
import { readLaxJson } from "./lax-json.js";
import { readPermissions } from "./permissions.js";
import { readFields, textIn } from "./read-fields.js";
import { sectionsOf } from "./sections.js";
import type { GalleryTemplate } from "./types.js";

const KINDS = new Map<unknown, GalleryTemplate["kind"]>([
  ["TAG", "tag"],
  ["MACRO", "variable"],
  ["CLIENT", "client"],
]);

const EXPORT_AGAIN = "Export the template from Google Tag Manager again, or take its template.tpl from the gallery.";

/** Reads a `.tpl` file's bytes or text. It throws an `InputError` at the line of a fault. */
export function parseTemplate(content: Uint8Array | string, file: string): GalleryTemplate {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  refuseLarge(bytes.length, file, LIMITS.templateBytes);
  const sections = sectionsOf(decodeText(bytes, file).text, file);
  const json = (name: string) => readLaxJson(sections.get(name) ?? { text: "", line: 1 }, file);

  if (!sections.has("INFO"))
    refuse({ file, line: 1 }, `this is no template: it has no ___INFO___ section. ${EXPORT_AGAIN}`);
  const { value: info, refuseAt } = json("INFO");
  if (!isPlain(info)) return refuseAt(info, `___INFO___ must hold an object. ${EXPORT_AGAIN}`);
  const kind = KINDS.get(info.type) ?? refuseAt(info, `the template's "type" must be "TAG" or "MACRO". Write one.`);

  const contexts = Array.isArray(info.containerContexts) ? info.containerContexts : [];
  const isServer = contexts.length ? contexts.includes("SERVER") : sections.has("SANDBOXED_JS_FOR_SERVER");
  const context = isServer && !sections.has("SANDBOXED_JS_FOR_WEB_TEMPLATE") ? "server" : "web";
  const heading = context === "web" && !contexts.includes("SERVER") ? "WEB_TEMPLATE" : "SERVER";
  const code =
    sections.get(context === "web" ? "SANDBOXED_JS_FOR_WEB_TEMPLATE" : "SANDBOXED_JS_FOR_SERVER") ??
    refuseAt(info, `the template has no code: it lacks the section ___SANDBOXED_JS_FOR_${heading}___. ${EXPORT_AGAIN}`);

  return {
    file,
    sha256: createHash("sha256").update(bytes).digest("hex"),
    info: {
      name: textIn(info.displayName) ?? "",
      description: textIn(info.description),
      brand: isPlain(info.brand) ? textIn(info.brand.displayName) : undefined,
    },
    context,
    kind,
    fields: readFields(json("TEMPLATE_PARAMETERS")),
    permissions: readPermissions(json(context === "web" ? "WEB_PERMISSIONS" : "SERVER_PERMISSIONS")),
    code,
    compiled: compileCode([code], file),
    tests: sections.get("TESTS"),
  };
}

export const readTemplate = async (file: string, name = file): Promise<GalleryTemplate> =>
  parseTemplate(await readBytes(file, name, LIMITS.templateBytes), name);
