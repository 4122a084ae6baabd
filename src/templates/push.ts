import type { ParamsOf, TemplateOf } from "../definitions/types.js";
import type { HandlerContext } from "../engine/types.js";
import { builtIn } from "../manifest/dom.js";
import type definition from "./push.definition.js";

type Params = ParamsOf<typeof definition>;

export function runPush({ params, event, dataLayer }: HandlerContext<Params>): void {
  const attributes =
    params.fromElement && event?.element ? builtIn(event.element as HTMLElement, "dataset") : undefined;
  dataLayer.trigger(params.event, { data: { ...attributes, ...params.data } });
}

export const pushTemplate: TemplateOf<typeof definition> = {
  template: "push",
  runOn: ["browser", "server"],
  required: ["event"],
  writes: () => [],
  run: runPush,
};
