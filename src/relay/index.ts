export { RelayError } from "./errors.js";
export type { Connection } from "./intake/collect.js";
export type { Logger } from "./log.js";
export { createRelay, type Relay, type RelayOptions } from "./relay.js";
