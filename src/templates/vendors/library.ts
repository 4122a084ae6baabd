import { loadScript } from "../../engine/scripts.js";
import { shared } from "../../engine/signals.js";
import type { Run } from "../../engine/types.js";
import { pageOf } from "../page.js";

/** The window, with the globals that a vendor's library has or looks for. */
export const globalsOf = <Globals>({ engine }: Run): Globals => pageOf(engine).window as Globals;

/** True the first time that any container on the page asks. */
export function isFirst({ engine: { core } }: Run, name: string): boolean {
  const done = shared(core, "vendors", () => new Set<string>());
  return !done.has(name) && !!done.add(name);
}

/** Whether a tag has asked for this library, which is then ours to ask for again. */
export const isRequested = ({ engine }: Run, name: string): boolean => `library ${name}` in engine.core.shared;

/**
 * Loads a library once for the page, from the address of the first tag that needs it. After a failure the next call
 * tries again. `start` runs once, however late the library comes.
 */
export function loadLibrary(run: Run, name: string, url: string, start?: () => void): Promise<void> {
  const { engine } = run;
  const first = shared(engine.core, `library ${name}`, () => url);
  if (start) {
    engine.host.loadScript?.(first).then(
      () => isFirst(run, `start ${name}`) && engine.core.guard(start),
      // The promise below reports a failure.
      () => {},
    );
  }
  return loadScript(engine, first);
}

export const withQuery = (url: string, query: Record<string, unknown>): string =>
  url + (url.includes("?") ? "&" : "?") + new URLSearchParams(query as Record<string, string>);

/** Tells a library when the last of the tags that use it loses its consent, and when one has it again. */
export function followConsent(run: Run, name: string, tell: (granted: boolean) => void): void {
  const { engine } = run;
  const library = shared(engine.core, `consent of ${name}`, () => ({ runs: new Set<Run>(), granted: true }));
  const update = (): void => {
    const granted = [...library.runs].some(({ consent }) => !consent || consent());
    if (granted === library.granted) return;
    library.granted = granted;
    tell(granted);
  };
  if (!library.runs.has(run)) engine.on("consent", () => engine.core.guard(update, run.tag.id));
  library.runs.add(run);
  update();
}
