import { at, duration, fail, type TemplateType } from "../engine/compile/context.js";
import { compileOwnUrl, compileTree } from "../engine/compile/values.js";
import { loadScript } from "../engine/scripts.js";
import type { HandlerContext, Run } from "../engine/types.js";

export interface ScriptParams {
  url: string;
  timeout?: number;
  attributes?: Record<string, string>;
}

export const runScript = ({ params }: HandlerContext<ScriptParams>, { engine }: Run): Promise<void> =>
  loadScript(engine, params.url, params.timeout, params.attributes);

export const scriptTemplate: TemplateType = {
  template: "script",
  uses: ["scripts"],
  required: ["url"],
  params: {
    url: compileOwnUrl,
    timeout: (value, context) => duration(context, value),
    attributes(value, context) {
      const refused = Object.keys(value ?? {}).find((name) => /^(on|src$|nonce$)|[^\w:.-]/i.test(name));
      if (refused) fail(at(context, refused), `a script cannot have the attribute "${refused}". Take it out.`);
      return compileTree(context, value);
    },
  },
  run: runScript,
};
