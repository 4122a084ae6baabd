export * from "./after.js";
export * from "./dates.js";
export * from "./dedupe.js";
export * from "./except.js";
export * from "./idle.js";
export * from "./limit.js";
export * from "./sequencing.js";

/** Within each stage, a firing meets the options in this order. */
export const OPTION_ORDER = ["dates", "sequencing", "except", "after", "idle", "dedupe", "limit"];
