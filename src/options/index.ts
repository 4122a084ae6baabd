export * from "./after.js";
export * from "./dates.js";
export * from "./dedupe.js";
export * from "./except.js";
export * from "./idle.js";
export * from "./limit.js";

/** Within each stage, a firing meets the options in this order. */
export const OPTION_ORDER = ["dates", "except", "after", "idle", "dedupe", "limit"];
