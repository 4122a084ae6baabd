import type { TemplateType } from "../../engine/compile/context.js";
import { compileOwnUrl } from "../../engine/compile/values.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import { globalsOf, loadLibrary } from "./library.js";
import { compileOwnValue, merged, needed } from "./params.js";

export interface HotjarParams {
  id: unknown;
  event?: unknown;
  userId?: unknown;
  attributes?: unknown;
  url?: string;
}

export const hotjarUrl = (id: unknown): string => `https://static.hotjar.com/c/hotjar-${Number(id)}.js?sv=6`;

/** The library has no call for a change of consent. */
export function runHotjar({ params }: HandlerContext<HotjarParams>, run: Run): Promise<void> {
  const hjid = Number(needed(params.id, "id"));
  const { url = hotjarUrl(hjid), event, userId, attributes } = params;
  const globals = globalsOf<{ hj?: (...call: unknown[]) => void; _hjSettings?: object }>(run);
  const q: unknown[] = [];
  globals.hj ??= Object.assign((...call: unknown[]) => q.push(call), { q });
  globals._hjSettings ??= { hjid, hjsv: 6 };
  if (userId || attributes) globals.hj("identify", userId ?? null, merged(attributes));
  if (event) globals.hj("event", event);
  return loadLibrary(run, "hotjar", url);
}

export const hotjarTemplate: TemplateType = {
  template: "hotjar",
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["id"],
  // The id picks whose account receives recordings of the page.
  params: { url: compileOwnUrl, id: compileOwnValue },
  run: runHotjar,
};
