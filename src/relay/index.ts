export { RelayError } from "./errors.js";
export type { Logger } from "./log.js";
export { type Connection, createRelay, type Relay, type RelayOptions } from "./relay.js";
