import type { TemplateType } from "../engine/compile/context.js";
import type { HandlerContext } from "../engine/types.js";

export interface PushParams {
  event: string;
  data?: Record<string, unknown>;
  /** Adds the `data-` attributes of the occurrence's element, under `data`'s own values. */
  fromElement?: boolean;
}

export function runPush({ params, event, dataLayer }: HandlerContext<PushParams>): void {
  const attributes = params.fromElement ? (event?.element as HTMLElement | undefined)?.dataset : undefined;
  dataLayer.trigger(params.event, { data: { ...attributes, ...params.data } });
}

export const pushTemplate: TemplateType = { template: "push", required: ["event"], run: runPush };
