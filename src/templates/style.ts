import type { TemplateType } from "../engine/compile/context.js";
import { compileText, partsOf } from "../engine/compile/values.js";
import { toText } from "../engine/text.js";
import type { HandlerContext, Run } from "../engine/types.js";
import { pageOf, placeInHead } from "./page.js";

/** Leaves words, numbers and colours as they are, and escapes all that could end a value, a string or a rule. */
export const toCss = (value: unknown): string =>
  toText(value).replace(/[^\w#%. \u0080-\uffff-]/g, (char) => `\\${char.charCodeAt(0).toString(16)} `);

export function runStyle({ params }: HandlerContext<{ css: string }>, run: Run): void {
  const style = pageOf(run.engine).createElement("style");
  style.textContent = params.css;
  placeInHead(run, style);
}

export const styleTemplate: TemplateType = {
  template: "style",
  uses: ["scripts"],
  required: ["css"],
  params: { css: (css, context) => compileText(context, partsOf(context, css), () => toCss) },
  run: runStyle,
};
