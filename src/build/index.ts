export type { Change } from "../authoring/diff/index.js";
export { formatProblem, InputError, type Problem } from "../authoring/problems.js";
export { type BuildOptions, type BuildResult, build, type CheckOptions, check } from "./build.js";
export { type DiffOptions, diff } from "./compare.js";
export { type ListedRelease, type Release, releases, rollback } from "./releases.js";
