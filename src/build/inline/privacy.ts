import type { Loaded } from "../../authoring/index.js";
import type { Problem } from "../../authoring/problems.js";
import { isBranch } from "../../data-layer/values.js";
import { isIncluded } from "../../engine/compile/manifest.js";
import type { Place } from "../../manifest/error.js";

/** Says so when inline functions bring into a container what is not for the public. */

/** What was written for the inline functions. */
interface Held {
  /** The value at a place of a module, in the run that `values` are from. */
  valueIn(origin: { file: string; place: Place }): unknown;
  code: string;
  /** The values that the container has with all that they hold. */
  values: unknown[];
}

const MEND = 'Have the function read only the keys that it needs, by their names, or pass them in its tag\'s "params".';

export function privateParts({ manifest, origin, locate }: Loaded, env: string, held: Held): Problem[] {
  const values = new Set(held.values);
  for (const value of values) if (isBranch(value)) for (const member of Object.values(value)) values.add(member);
  const isHeld = (place: Place): boolean => {
    const value = held.valueIn(origin(place));
    return isBranch(value) && values.has(value);
  };
  const problems: Problem[] = [];
  const report = (severity: Problem["severity"], place: Place, what: string): void => {
    const message = `an inline function reads a value that holds ${what}, and so takes that into the public container. ${MEND}`;
    problems.push({ severity, ...locate(place), message });
  };
  manifest.tags.forEach((tag, index) => {
    const { runOn = "browser", notes } = tag;
    const place = ["tags", index];
    if (runOn !== "browser" && isHeld(place)) report("error", place, `this ${runOn} tag`);
    else if (!isIncluded(tag, env) && isHeld(place)) report("warning", place, `this tag, which is not part of ${env}`);
    else if (notes && values.has(notes) && held.code.includes(JSON.stringify(notes))) {
      report("warning", [...place, "notes"], "these notes");
    }
  });
  for (const name of Object.keys(manifest.environments ?? {})) {
    if (name !== env && isHeld(["environments", name])) report("warning", ["environments", name], "this environment");
  }
  return problems;
}

/** Why functions cannot be parted from their modules, and whether those modules read `process` as they load. */
export interface Why {
  reason: string;
  needsNode?: boolean;
}

/** Modules that go into a container whole are refused if they could not run there, or hold a server's work. */
export function wholeModuleProblem(
  { manifest, origin }: Loaded,
  files: string[],
  { reason, needsNode }: Why,
): Pick<Problem, "severity" | "message"> {
  const hasServerWork = manifest.tags.some(
    ({ runOn = "browser" }, index) => runOn !== "browser" && files.includes(origin(["tags", index]).file),
  );
  const refusal = hasServerWork
    ? "holds server or relay tags"
    : needsNode && `reads "process", which a page does not have`;
  const outcome = refusal
    ? `The container would have to hold the whole module, which ${refusal}.`
    : "So the public container holds the whole module, with its notes, paused tags and other environments.";
  return {
    severity: refusal ? "error" : "warning",
    message: `an inline function cannot be parted from its module: ${reason}. ${outcome} Move the function to a file of its own, and write its path.`,
  };
}
