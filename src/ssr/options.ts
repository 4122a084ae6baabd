import type { RenderOptions } from "./types.js";

/** Adds later options to earlier ones, in place. Private paths add up, and all else replaces. */
export function withOptions(options: RenderOptions, later: RenderOptions = {}): RenderOptions {
  options.nonce = later.nonce ?? options.nonce;
  options.src = later.src ?? options.src;
  options.timeout = later.timeout ?? options.timeout;
  options.onError = later.onError ?? options.onError;
  options.secrets = later.secrets ?? options.secrets;
  if (later.private) options.private = [options.private ?? [], later.private].flat();
  return options;
}
