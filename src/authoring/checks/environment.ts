import type { Context } from "../../engine/compile/context.js";
import type { Tag } from "../../manifest/types.js";
import type { Report } from "../schema/definition.js";
import { didYouMean } from "../suggest.js";
import { type ParseHtml, reachOf } from "./addresses.js";
import type { Checking } from "./checking.js";
import { Trial } from "./compile.js";
import { withKnown } from "./known.js";
import { personalDataIn } from "./personal-data.js";
import { checkHost, refuseCustomCode } from "./policy.js";

/** The environment that was asked for, or else all that the manifest names. */
function environmentsFor({ manifest, report, hasError }: Checking, env?: string): string[] {
  const declared = Object.keys(manifest.environments ?? {});
  const named = manifest.tags.flatMap((tag) => tag.environments?.filter(Boolean) ?? []);
  if (hasError(["environments"])) return declared;
  if (env === undefined) return declared.length ? declared : [...new Set(["production", ...named])];
  if (!declared.length || env === "production" || declared.includes(env) || named.includes(env)) return [env];
  report("error", ["environments"], `there is no environment "${env}". ${didYouMean(env, declared)}`);
  return [];
}

function checkReach(checking: Checking, context: Context, tag: Tag, index: number, parseHtml?: ParseHtml): void {
  if (checking.hasError(["tags", index, "params"])) return;
  const { addresses, hasScript } = reachOf(tag, (value) => withKnown(context, value), parseHtml);
  if (hasScript) refuseCustomCode(checking, ["tags", index, "params", "html"], "this HTML runs a script");
  for (const [address, inside] of addresses) {
    const place = ["tags", index, ...inside];
    checkHost(checking, context, address, place);
    for (const found of personalDataIn(context, address)) {
      const mend = "Leave it out, or send a hash or an id in its place.";
      checking.report("warning", place, `${found} looks like personal data, and a URL ends up in logs. ${mend}`);
    }
  }
}

/** The checks whose outcome depends on the environment. `reportOnly` leaves `hasError` as it is. */
export async function checkEnvironments(checking: Checking, reportOnly: Report, env?: string): Promise<void> {
  const { tags } = checking.manifest;
  const hasHtml = tags.some(({ template }) => template === "html");
  const html = hasHtml ? await Promise.all([import("../html/compile.js"), import("parse5")]) : undefined;
  const parseHtml: ParseHtml | undefined = html && ((text) => html[1].parseFragment(text, { scriptingEnabled: false }));

  for (const name of environmentsFor(checking, env)) {
    const trial = new Trial(checking, reportOnly, name, html?.[0].compileHtml);
    tags.forEach((tag, index) => {
      if (!trial.includes(tag)) return;
      trial.tag(tag, index);
      if (!tag.paused) checkReach({ ...checking, report: reportOnly }, trial.context, tag, index, parseHtml);
    });
    const relayUrl = withKnown(trial.context, checking.manifest.relay?.url);
    if (typeof relayUrl === "string") checkHost(checking, trial.context, relayUrl, ["relay", "url"]);
    trial.otherVariables();
    trial.settings();
  }
}
