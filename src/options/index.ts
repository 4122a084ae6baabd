export * from "./after.js";
export * from "./cooldown.js";
export * from "./dates.js";
export * from "./dedupe.js";
export * from "./except.js";
export * from "./idle.js";
export * from "./limit.js";
export * from "./sequencing.js";
export * from "./slot.js";
export * from "./slot-page.js";

/** Within each stage, a firing meets the options in this order. */
export const OPTION_ORDER = ["dates", "sequencing", "except", "after", "idle", "slot", "cooldown", "dedupe", "limit"];
