export * from "./forward.js";
export * from "./templates.js";
export * from "./visitor.js";
