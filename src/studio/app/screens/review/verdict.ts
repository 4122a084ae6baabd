import { computed } from "@preact/signals";
import { isError } from "../../../../authoring/problems.js";
import { plural } from "../../../../manifest/words.js";
import { failure, incoming, isOnline } from "../../state/store.js";
import { allProblems, failedScenarios, isChecked, testRun } from "./test-run.js";

export interface Verdict {
  look: "error" | "warning" | "good" | "plain";
  text: string;
}

/** What nothing uses cannot break a tag. */
const isHarmless = (kind = ""): boolean => kind.startsWith("unused-") || kind === "container-id";

/** The draft's state in one sentence. It is green only for a draft that was checked and tested, and has nothing amiss. */
export const verdict = computed((): Verdict => {
  if (failure.value || incoming.value || !isOnline.value)
    return { look: "error", text: "Your changes cannot be checked just now." };
  if (!isChecked.value) return { look: "plain", text: "Checking your changes…" };
  const errors = allProblems.value.filter(isError).length;
  if (errors) return { look: "error", text: `${plural(errors, "error")} must be mended before a release.` };
  const run = testRun.value;
  const failed = failedScenarios.value.length;
  if (failed) return { look: "error", text: `${plural(failed, "scenario")} failed.` };
  if (run?.reason) return { look: "error", text: "The scenarios could not be run." };
  if (!run?.isOver) return { look: "plain", text: "No errors so far. Testing your changes…" };
  const tested = run.total ? `${plural(run.total, "scenario")} passed` : "no scenario tests the tags";
  const warnings = allProblems.value.filter(({ kind, isNew }) => isNew || !isHarmless(kind)).length;
  if (warnings)
    return {
      look: "warning",
      text: `No errors, and ${tested}. Read ${plural(warnings, "warning")} before you release.`,
    };
  return run.total
    ? { look: "good", text: `No errors, and ${tested}.` }
    : { look: "plain", text: `No errors, but ${tested}.` };
});
