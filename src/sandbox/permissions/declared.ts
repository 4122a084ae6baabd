import type { Permission } from "../types.js";

/** The check of a permission that has no settings: to declare it is to have it. */
export const declaredCheck: Permission<object> = () => () => true;
