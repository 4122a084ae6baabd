import { pushOwn } from "../../data-layer/array.js";
import type { WebSandbox } from "./types.js";

/** Gives a command to Google's script, be it the site's own or that of a Google tag of ours, whose array is `dataLayer`. */
export function tellGoogle({ window, engine, array }: WebSandbox, ...command: unknown[]): void {
  function gtag(..._: unknown[]): void {
    // biome-ignore lint/complexity/noArguments: to Google's script, an array is not a command.
    for (const name of new Set([array, "dataLayer"])) pushOwn(window, engine.core, name, arguments);
  }
  gtag(...command);
}
