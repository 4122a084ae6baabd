import type { Report } from "../../definitions/types.js";
import type { Findings } from "../../engine/compile/context.js";
import type { Place } from "../../manifest/error.js";
import { didYouMean } from "../suggest.js";
import type { Checking } from "./checking.js";
import { Trial } from "./compile.js";
import { personalDataIn } from "./personal-data.js";
import { checkContact, refuseCustomCode } from "./policy.js";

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

/** Judges what the compiler finds. A paused tag contacts nobody. */
function findingsFor(checking: Checking): Findings {
  const { manifest, report } = checking;
  const isPaused = ([key, index]: Place): unknown => key === "tags" && manifest.tags[Number(index)]?.paused;
  return {
    contact(place, contact) {
      if (isPaused(place)) return;
      checkContact(checking, place, contact);
      for (const found of personalDataIn(manifest, contact.parts)) {
        const mend = "Leave it out, or send a hash or an id in its place.";
        report("warning", place, `${found} looks like personal data, and a URL ends up in logs. ${mend}`);
      }
    },
    script(place) {
      if (!isPaused(place)) refuseCustomCode(checking, place, "this HTML runs a script");
    },
    warning: (place, problem) => report("warning", place, problem),
  };
}

/** The checks whose outcome depends on the environment. `reportOnly` leaves `hasError` as it is. */
export async function checkEnvironments(checking: Checking, reportOnly: Report, env?: string): Promise<void> {
  const { tags } = checking.manifest;
  const hasHtml = tags.some(({ template }) => template === "html");
  const compileHtml = hasHtml ? (await import("../html/compile.js")).compileHtml : undefined;
  const findings = findingsFor({ ...checking, report: reportOnly });

  for (const name of environmentsFor(checking, env)) {
    const trial = new Trial(checking, reportOnly, { env: name, compileHtml, findings });
    tags.forEach((tag, index) => {
      if (trial.includes(tag)) trial.tag(tag, index);
    });
    trial.otherVariables();
    trial.settings();
  }
}
