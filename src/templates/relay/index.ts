export * from "./forward.js";
export * from "./ga4-server.js";
export * from "./meta-capi.js";
export * from "./piano-server.js";
export * from "./template.js";
export * from "./visitor.js";
export * from "./webhook.js";
