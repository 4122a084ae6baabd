import { extname } from "node:path";
import { parseAst } from "rolldown/parseAst";

export const languageOf = (file) => extname(file).replace(/^\.m?/, "");

/** Every module that a source names: in imports and exports, in `import()`, and in types. */
export function importsOf(source, file) {
  const names = [];
  const visit = (node) => {
    if (/^(Import|Export|TSImportType)/.test(node.type) && node.source?.type === "Literal")
      names.push(node.source.value);
    for (const child of Object.values(node)) if (child && typeof child === "object") visit(child);
  };
  visit(parseAst(source, { lang: languageOf(file) }, file));
  return names;
}
