import type { Problem } from "../authoring/problems.js";
import type { Report } from "../gtm/report.js";
import type { Failure } from "../testing/run.js";

/** What the Review screen and the first steps hear from the server. */

/** A problem is new if the manifest did not have it when the studio started, or last built a release. */
export type ReviewedProblem = Problem & { isNew?: boolean };

/** One line of the answer to a request to test a draft. An answer with no `end` was cut off. */
export type TestNews =
  /** What only bundling finds. */
  | { problems: ReviewedProblem[] }
  | { total: number }
  | { name: string; failure?: Failure }
  /** With the reason, if not all scenarios could be run. */
  | { end: true; reason?: string };

export interface ImportedExport {
  report: Report;
  /** The new folder that holds the import, from the manifest's folder. */
  folder: string;
  /** The settings in which the manifest differs from the import, and has kept its own. */
  kept: string[];
}

export interface ImportedSheet {
  tags: unknown[];
  warnings: Problem[];
}
