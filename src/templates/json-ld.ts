import { isBranch } from "../data-layer/values.js";
import { fail, type TemplateType } from "../engine/compile/context.js";
import { compileTree } from "../engine/compile/values.js";
import { toJson } from "../engine/text.js";
import type { HandlerContext, Run } from "../engine/types.js";
import { pageOf, placeInHead } from "./page.js";

export function runJsonLd({ params }: HandlerContext<{ data: unknown }>, run: Run): void {
  const { createElement, trust } = pageOf(run.engine);
  const script = createElement("script");
  script.type = "application/ld+json";
  script.text = trust("Script", toJson(params.data));
  placeInHead(run, script);
}

export const jsonLdTemplate: TemplateType = {
  template: "jsonLd",
  uses: ["scripts"],
  required: ["data"],
  params: {
    data: (data, context) =>
      isBranch(data) || /^\{\{[^{}]*\}\}$/.test(`${data}`)
        ? compileTree(context, data)
        : fail(context, `write the data as keys and values, or as one placeholder, and not as JSON text.`),
  },
  run: runJsonLd,
};
