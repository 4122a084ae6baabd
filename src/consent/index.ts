export * from "./commands.js";
export * from "./cookie.js";
export * from "./cookieconsent.js";
export * from "./gpc.js";
export * from "./tcf.js";
