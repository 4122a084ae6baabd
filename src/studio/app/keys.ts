import { redo, undo } from "./state/history.js";
import { save } from "./state/server.js";
import { edits } from "./state/store.js";

/** A name counts once its field loses the focus. */
function saveAll(): void {
  const focused = document.activeElement as HTMLElement | null;
  focused?.blur();
  focused?.focus();
  save();
}

function shortcutFor(event: KeyboardEvent): (() => void) | undefined {
  const key = event.key.toLowerCase();
  const [target] = event.composedPath() as HTMLElement[];
  const isTyping = target?.matches?.("input, textarea, select, .cm-content");
  if (key === "/" && !isTyping) return () => document.querySelector<HTMLElement>("[type=search]")?.focus();
  if (document.querySelector("dialog[open]")) return;
  if (!event.ctrlKey && !event.metaKey) return;
  if (key === "s") return saveAll;
  // Text that is no part of the manifest keeps the browser's own undo.
  if (isTyping && !target?.closest("main fieldset")) return;
  if (key === "z") return event.shiftKey ? redo : undo;
  if (key === "y") return redo;
}

/** Hears the shortcuts, and has the browser ask before unsaved edits are left behind. */
export function watchWindow(): void {
  addEventListener("keydown", (event) => {
    const shortcut = shortcutFor(event);
    if (shortcut) event.preventDefault();
    shortcut?.();
  });
  addEventListener("beforeunload", (event) => edits.value.length && event.preventDefault());
}
