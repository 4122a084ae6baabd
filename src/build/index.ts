export { InputError, type Problem } from "../authoring/problems.js";
export { type BuildOptions, type BuildResult, build, type Release } from "./build.js";
