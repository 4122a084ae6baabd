import type { TemplateType } from "../engine/compile/context.js";
import { toJson } from "../engine/text.js";
import type { HandlerContext, Run } from "../engine/types.js";
import { compileJson } from "./json.js";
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
  params: { data: compileJson },
  run: runJsonLd,
};
