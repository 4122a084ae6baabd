import type { Loaded } from "../../authoring/index.js";
import type { Problem } from "../../authoring/problems.js";
import type { ReviewedProblem } from "../review-protocol.js";

/** A problem stays the same one when its tag moves, or a line is added above it. */
function signatureOf({ place, file, message }: Problem, loaded?: Loaded): string {
  const [list, item] = place ?? [file];
  return JSON.stringify([list, list === "tags" ? loaded?.written.tags[Number(item)]?.id : item, message]);
}

/** Tells the problems of the change that is being made from those that were there before it. */
export class Novelty {
  readonly #known: Set<string>;

  constructor({ problems, loaded }: { problems: Problem[]; loaded?: Loaded }) {
    this.#known = new Set(problems.map((problem) => signatureOf(problem, loaded)));
  }

  mark(problems: Problem[], loaded?: Loaded): ReviewedProblem[] {
    return problems.map((problem) =>
      this.#known.has(signatureOf(problem, loaded)) ? problem : { ...problem, isNew: true },
    );
  }
}
