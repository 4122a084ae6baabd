export { type CleanEvent, snapshotEvents } from "./events.js";
export type { Scenario, Step } from "./format.js";
export type { Played } from "./run.js";
export { loadSuite, ScenarioError, type Suite, type SuiteOptions } from "./suite.js";
