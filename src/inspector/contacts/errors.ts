import { messageOf } from "../explain/plain.js";
import { type Actor, type Actors, isMarked } from "./actors.js";

/** A browser tells of an error in a script, a timer or a listener only to the window. This finds the firing that had it. */
export function watchErrors(
  actors: Actors,
  fail: (actor: Actor, message: string, isParseError: boolean) => void,
): void {
  const stackOf = (error: unknown): string => String((error as Error | undefined)?.stack ?? "");

  window.addEventListener("error", (event) => {
    if (!(event instanceof ErrorEvent)) return;
    const { error, message, filename, lineno } = event;
    const actor = actors.thrower ?? actors.now(true, () => stackOf(error) || `${filename}:0:0`);
    if (!actor) return;
    const { src } = document.currentScript instanceof HTMLScriptElement ? document.currentScript : { src: "" };
    const isParseError = error instanceof SyntaxError && !/JSON/.test(message);
    const line = isMarked(filename) || (isParseError && !src) ? ` (line ${lineno} of its script)` : "";
    // Chromium tells a syntax error as a failure of the call that put the script in the page.
    const text = messageOf(error ?? message).replace(/^Failed to execute '\w+' on '\w+': /, "");
    fail(actor, `${isParseError ? "Syntax error: " : ""}${text}${src ? ` (in ${src})` : line}`, isParseError);
  });

  window.addEventListener("unhandledrejection", ({ promise, reason }) => {
    const actor = actors.ownerOf(promise) ?? actors.inStack(stackOf(reason), true);
    if (actor) fail(actor, messageOf(reason), false);
  });
}
