import { stopAll } from "../../engine/life.js";
import { later, shared } from "../../engine/signals.js";
import type { Page, Run } from "../../engine/types.js";

/** A library stays on the page after its tags have stopped. This is how it is kept to their consent and URL rules. */

/** `away`: some tag has consent, but none of those has URL rules that match this page. */
export type Standing = "wanted" | "away" | "withdrawn";

export const hasConsent = ({ consent }: Run): boolean => !consent || !!consent();

export const isInRules = ({ engine, tag }: Run): boolean => !tag.match || !!tag.match(engine.page());

function onChange({ engine, tag }: Run, hear: () => void): () => void {
  return stopAll(["consent", "navigation"].map((channel) => engine.on(channel, () => engine.core.guard(hear, tag.id))));
}

/**
 * Tells a library each change of its standing among the tags that have used it. Call it as a tag fires: the library is
 * then wanted for that firing, which may have waited, and be for a page that the visitor has left.
 */
export function followTags(run: Run, name: string, tell: (standing: Standing, before: Standing) => void): void {
  const { core } = run.engine;
  const library = shared(core, `tags of ${name}`, () => ({ runs: new Set<Run>(), standing: "wanted" as Standing }));
  const set = (standing: Standing): void => {
    const before = library.standing;
    library.standing = standing;
    if (standing !== before) tell(standing, before);
  };
  const update = (): void => {
    const allowed = [...library.runs].filter(hasConsent);
    set(allowed.some(isInRules) ? "wanted" : allowed.length ? "away" : "withdrawn");
  };
  if (!library.runs.has(run)) onChange(run, update);
  library.runs.add(run);
  set("wanted");
  if (!isInRules(run)) queueMicrotask(() => core.guard(update, run.tag.id));
}

/**
 * Makes a firing's calls, and keeps them out of the library's queue for as long as they are not wanted. If the library
 * comes in that time, they are never sent. `unread` gives the queue until then. The last call must be an object.
 */
export function queueRevocably(
  run: Run,
  unread: () => unknown[] | undefined,
  call: () => void,
  isWanted = hasConsent,
): void {
  const queue = unread();
  const start = queue?.length;
  call();
  const calls = queue?.slice(start) ?? [];
  if (!queue || !calls.length || !(run.consent || run.tag.match)) return;
  let taken: unknown[] | undefined;
  const stop = onChange(run, () => {
    const end = queue.indexOf(calls.at(-1)) + 1;
    if (unread() !== queue || !(end || taken)) stop();
    else if (!isWanted(run)) taken ??= queue.splice(Math.max(end - calls.length, 0), Math.min(end, calls.length));
    else if (taken) {
      queue.push(...taken);
      taken = undefined;
    }
  });
}

/** How often a firing that waits for its turn looks again. */
const LOOK_TIME = 100;

/**
 * For a library that can forget a user only once it runs, and has sent that user's events: a firing for another user
 * waits until then, and later firings wait behind it. A withdrawal drops them.
 */
export function inTurn(run: Run, name: string, mustWait: () => boolean, send: () => void): void {
  const { engine } = run;
  const waiting = shared(engine, `turns of ${name}`, () => {
    const turns: { run: Run; mustWait(): boolean; send(): void }[] = [];
    engine.on("consent", () => turns.splice(0, turns.length, ...turns.filter((turn) => hasConsent(turn.run))));
    return turns;
  });
  const proceed = (): void => {
    for (let turn = waiting[0]; turn && !turn.mustWait(); turn = waiting[0]) {
      waiting.shift();
      engine.core.guard(turn.send, turn.run.tag.id);
    }
    if (waiting[0]) later(engine, LOOK_TIME, proceed);
  };
  if (waiting.push({ run, mustWait, send }) === 1) proceed();
}

/** For a library that reads the address itself: a page view of a page that was left would be told as this one. */
export const mayViewHere = (run: Run): boolean => hasConsent(run) && isInRules(run);

/** Whether this is the first time that a library is told of a firing's page view. Held firings differ by their page. */
export function isNewView({ engine }: Run, name: string, { path, previous }: Page): boolean {
  const view = `${engine.view} ${previous} ${path}`;
  const last = shared(engine, `view of ${name}`, () => ({ view: "" }));
  const isNew = last.view !== view;
  last.view = view;
  return isNew;
}
