import type * as building from "./build.js";
import type * as checking from "./check.js";
import type * as comparing from "./compare.js";

export type { Change } from "../authoring/diff/index.js";
export { formatProblem, InputError, type Problem } from "../authoring/problems.js";
export type { BuildOptions, BuildResult } from "./build.js";
export type { CheckOptions } from "./check.js";
export type { DiffOptions } from "./compare.js";
export { type ListedRelease, type Release, releases, rollback } from "./releases.js";

// The schema's library sets globals as it loads, so these three load their tools only when they are called.

/** Checks a manifest and writes its release. If it throws, the folder is as it was. */
export const build: typeof building.build = async (...args) => (await import("./build.js")).build(...args);

/** A manifest's errors and warnings. It does not throw for anything that the manifest's author did. */
export const check: typeof checking.check = async (...args) => (await import("./check.js")).check(...args);

/** What changed from one manifest or release to another. A release is named by its folder, or as `folder@id`. */
export const diff: typeof comparing.diff = async (...args) => (await import("./compare.js")).diff(...args);
