import { duration, type TemplateType } from "../engine/compile/context.js";
import type { HandlerContext } from "../engine/types.js";

export interface SetParams {
  /** By state path. */
  values: Record<string, unknown>;
  /** For how many milliseconds later pages start with these values. */
  persist?: number;
}

/** A missing value leaves its path as it is. */
export function runSet({ params: { values, persist }, dataLayer }: HandlerContext<SetParams>): void {
  for (const [path, value] of Object.entries(values)) {
    if (value !== undefined) dataLayer.set(path, value, !!persist, (persist ?? 0) / 60_000);
  }
}

export const setTemplate: TemplateType = {
  template: "set",
  required: ["values"],
  params: { persist: (value, context) => duration(context, value) },
  run: runSet,
};
