/** What server templates are linked from, beside `gallery-runtime.ts`. No other build reads it. */
export * from "../sandbox/server/apis.js";
export { SERVER_GUARDS } from "../sandbox/server/guards.js";
export { readRequestCheck } from "../sandbox/server/permissions/read-request.js";
export { endOf } from "../sandbox/server/promise.js";
export { serverTag, serverVariable } from "../templates/relay/gallery.js";
