import type { ParamsOf, TemplateOf } from "../../definitions/types.js";
import type { HandlerContext, Run } from "../../engine/types.js";
import type definition from "./hotjar.definition.js";
import { globalsOf, loadLibrary } from "./library.js";
import { compileOwnValue, merged, needed } from "./params.js";

type Params = ParamsOf<typeof definition>;

const HOTJAR_URL = "https://static.hotjar.com/c/hotjar-ID.js?sv=6";

/** The library has no call for a change of consent. */
export function runHotjar({ params }: HandlerContext<Params>, run: Run): Promise<void> {
  const hjid = Number(needed(params.id, "id"));
  const { url = HOTJAR_URL.replace("ID", `${hjid}`), event, userId, attributes } = params;
  const globals = globalsOf<{ hj?: (...call: unknown[]) => void; _hjSettings?: object }>(run);
  const q: unknown[] = [];
  globals.hj ??= Object.assign((...call: unknown[]) => q.push(call), { q });
  globals._hjSettings ??= { hjid, hjsv: 6 };
  if (userId || attributes) globals.hj("identify", userId ?? null, merged(attributes));
  if (event) globals.hj("event", event);
  return loadLibrary(run, "hotjar", url);
}

export const hotjarTemplate: TemplateOf<typeof definition> = {
  template: "hotjar",
  consent: ["analytics_storage"],
  uses: ["scripts"],
  required: ["id"],
  addresses: { url: { kind: "script", default: HOTJAR_URL } },
  // The id picks whose account receives recordings of the page.
  params: { id: compileOwnValue },
  run: runHotjar,
};
