// Writes small gallery templates in the form in which Google's editor saves them.
import { runInThisContext } from "node:vm";
import { stringify } from "yaml";
import { compileCode } from "../../src/authoring/gallery/language/compile.ts";
import { COMMON_APIS } from "../../src/sandbox/common/index.ts";
import { runTemplate } from "../../src/sandbox/run.ts";
import { permissionsOf } from "./web-tpl.js";

/** `permissions` has each one's settings under Google's keys. `scenarios` has each one's code under its name. */
export function tpl({
  code = "data.gtmOnSuccess();",
  type = "TAG",
  server,
  fields = [],
  permissions = {},
  ...rest
} = {}) {
  const scenarios = Object.entries(rest.scenarios ?? {}).map(([name, code]) => ({ name, code }));
  const json = (value) => JSON.stringify(value, null, 2);
  const sections = {
    INFO: json({ type, displayName: rest.name ?? "Sample", containerContexts: [server ? "SERVER" : "WEB"] }),
    TEMPLATE_PARAMETERS: json(fields),
    [server ? "SANDBOXED_JS_FOR_SERVER" : "SANDBOXED_JS_FOR_WEB_TEMPLATE"]: code,
    [server ? "SERVER_PERMISSIONS" : "WEB_PERMISSIONS"]: json(permissionsOf(permissions)),
    TESTS: rest.tests ?? stringify({ scenarios, setup: rest.setup }),
  };
  return Object.entries(sections)
    .map(([name, text]) => `___${name}___\n\n${text}\n\n\n`)
    .join("");
}

/** The number of the first line that holds a piece of text. */
export const lineOf = (text, piece) => text.slice(0, text.indexOf(piece)).split("\n").length;

/** Compiles and runs code with the APIs of both sides. What ends it is thrown, unless the sandbox has a `fail`. */
export function evaluate(text, { data = {}, apis, ...own } = {}) {
  const { source } = compileCode([{ text, line: 1 }], "sample.tpl", { metered: !!own.step });
  const errors = [];
  const sandbox = { checks: {}, fail: (error) => errors.push(error), ...own };
  const result = runTemplate({ code: runInThisContext(source), apis: { ...COMMON_APIS, ...apis } }, sandbox, data);
  if (errors.length) throw errors[0];
  return result;
}
