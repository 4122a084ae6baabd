import { createEvent } from "../engine/signals.js";
import type { Recorder } from "./explain/recorder.js";

const SOON = 80;
/** How much of the page's time reports may take, however many tags there are. */
const MOST_SHARE = 0.1;
/** Cookies and the page's own elements change without telling anyone. */
const REGULARLY = 1000;

/** Calls back soon after each change, never from within a step, and now and then besides. */
export function followRecorder(recorder: Recorder, refresh: () => void): void {
  let isDue = false;
  let pause = SOON;
  const changed = (): void => {
    if (isDue) return;
    isDue = true;
    setTimeout(() => {
      const start = performance.now();
      isDue = false;
      refresh();
      pause = Math.max(SOON, (performance.now() - start) / MOST_SHARE);
    }, pause);
  };
  recorder.hooks.push({ changed });
  setInterval(() => document.hidden || changed(), REGULARLY);
}

/** Puts every click on the timeline, those that no tag waits for too: they show what a selector has missed. */
export function noteClicks(recorder: Recorder): void {
  const note = (event: Event): void => {
    const element = event.composedPath().find((node) => node instanceof Element);
    if (element) recorder.timeline.noteInteraction(createEvent("click", { element }));
  };
  window.addEventListener("click", note, true);
}
