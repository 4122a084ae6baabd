import type { Location } from "../../authoring/problems.js";
import type { Case, Failure } from "../../testing/run.js";
import type { Snapshot } from "../../testing/snapshots.js";

/** Scenarios with their containers, as plain data. */
export interface Packed {
  array: string | false;
  /** By environment. */
  containers: Record<string, string>;
  cases: (Omit<Case, "locate"> & {
    env: string;
    recorded?: Snapshot;
    locations: { name: Location; steps: Location[] };
  })[];
}

/** How one scenario went. The player prints one line of JSON for each. */
export interface Outcome {
  failure?: Failure;
  failedStep?: number;
}
