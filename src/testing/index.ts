import type { Suite, SuiteOptions } from "./suite.js";

export { type CleanEvent, snapshotEvents } from "./events.js";
export type { Scenario, Step } from "./format.js";
export { ScenarioError } from "./report.js";
export type { Played } from "./run.js";
export type { Suite, SuiteOptions };

/** Reads a manifest and its scenarios. A mistake in either is thrown, with every place and mend. */
export async function loadSuite(manifest: string, options?: SuiteOptions): Promise<Suite> {
  // The compiler is large and sets globals as it loads, and `snapshotEvents` needs none of it.
  return (await import("./suite.js")).loadSuite(manifest, options);
}
