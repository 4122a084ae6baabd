export * from "./api.js";
export * from "./cookie.js";
export * from "./cookieconsent.js";
export * from "./gpc.js";
export * from "./gtag.js";
export * from "./tcf.js";
