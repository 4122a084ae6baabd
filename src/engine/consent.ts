import { decisions } from "../data-layer/data-layer.js";
import { commandOf } from "../data-layer/pushes.js";
import type { Branch } from "../data-layer/values.js";
import { forgetRound } from "./life.js";
import { later, shared } from "./signals.js";
import type { Engine, Firing, Option, Run } from "./types.js";

/** Most firings that wait for one thing: consent, or the tags in an `after`. */
export const MOST_HELD = 1000;

/** Granted, denied, or undefined while undecided. */
export type Consent = boolean | undefined;

/** A feature that knows more, such as the visitor's region, wraps these methods as the engine starts. */
export interface ConsentState {
  of(purpose: string): Consent;
  /** What holds while the visitor has not chosen, by the page's default commands or by the given ones. */
  byDefault(purpose: string, commands?: Branch[]): Consent;
  /** Whether a purpose is denied now, or was in the step that is being replayed. */
  denies(purpose: string): boolean;
  /** Purposes that are denied whatever else is said. */
  vetoed: string[];
  /** Firings that wait for a decision, oldest first, each with the way on. */
  held: [Run, Firing, Run["fire"]][];
  /** What each tag does first when consent changes. */
  listeners: (() => void)[];
}

export const consentState = (engine: Engine): ConsentState => shared(engine, "consent", () => trackConsent(engine));

function trackConsent(engine: Engine): ConsentState {
  const { core, backlog } = engine;
  // The visitor's latest queued choice governs the whole of start-up.
  const ahead: Record<string, boolean> = {};
  const { moment } = engine;
  const firstMove = moment !== core && backlog.find(({ page }) => page && page.url !== engine.page().url);
  for (const item of backlog) {
    // But it does not reach back to a landing page that the visitor left during a denial.
    if (item === firstMove) moment.choices = { ...core.choices, ...ahead };
    core.guard(() => {
      const [command, action, choices] = commandOf(item.message);
      if (command === "consent" && action === "update") Object.assign(ahead, decisions(choices));
    });
  }

  const timed = new Set<Branch>();
  /** A default with `wait_for_update` gives the platform that long to tell a stored choice. */
  const timeWaits = (): void => {
    for (const command of core.defaults) {
      if (!command.wait_for_update || timed.has(command)) continue;
      timed.add(command);
      later(engine, command.wait_for_update as number, () => {
        command.wait_for_update = 0;
        engine.dataLayer.consent({});
      });
    }
  };

  const state: ConsentState = {
    vetoed: [],
    held: [],
    listeners: [],
    of: (purpose) =>
      !state.vetoed.includes(purpose) &&
      ((backlog.length ? ahead[purpose] : undefined) ?? core.choices[purpose] ?? state.byDefault(purpose)),
    // A default can grant but never deny. One for a region, which may not be the visitor's, can only withhold.
    byDefault(purpose, commands = core.defaults) {
      let granted: Consent;
      let withheld: Consent;
      for (const command of commands) {
        const value = decisions(command)[purpose];
        if (!command.region) granted = (value && !command.wait_for_update) ?? granted;
        else if (value === false) withheld = true;
      }
      return (granted && !withheld) || undefined;
    },
    denies: (purpose) => state.of(purpose) === false || engine.moment.choices[purpose] === false,
  };

  timeWaits();
  engine.on("consent", () => {
    timeWaits();
    for (const listener of state.listeners) core.guard(listener);
    // Loaders first: what was held often needs their library.
    engine.settle();
    for (const entry of state.held.splice(0)) {
      const [run, firing, fire] = entry;
      if (run.consent?.()) core.guard(fire, run.tag.id, firing);
      else if (!run.ignores?.()) state.held.push(entry);
    }
  });
  return state;
}

/** Gives a run its consent, and makes it deaf during a denial. */
export const needsConsent =
  (purposes: string[]): Option =>
  (run) => {
    const { engine, ignores } = run;
    const state = consentState(engine);
    const isDenied = (): boolean => purposes.some(state.denies);
    run.isDenied = isDenied;
    run.consent = () => {
      const all = purposes.map(state.of);
      return !all.includes(false) && (all.every(Boolean) || undefined);
    };
    run.ignores = () => isDenied() || ignores?.();
    state.listeners.push(() => isDenied() && forgetRound(run));
  };

/**
 * Lets a firing pass only with consent. A round with no occurrence is judged again at the grant;
 * any other is held while consent is undecided, unless `passOccurrences` leaves it to a later gate.
 */
export const consentGate =
  (passOccurrences?: boolean): Option =>
  (run) => {
    const { engine, fire } = run;
    const { held, listeners } = consentState(engine);
    let owed: Firing | undefined;
    // A grant from a handler opens the gate in its own step, so that nothing overtakes what waits.
    let isOpen = run.consent?.();

    listeners.push(() => {
      isOpen = run.consent?.();
      if (!owed || !isOpen) return;
      run.instant ||= owed.instant;
      run.changed = true;
      owed = undefined;
      engine.wake(run);
    });

    run.fire = (firing) => {
      const consent = run.consent?.();
      if ((consent && isOpen) || (passOccurrences && firing.event)) return fire(firing);
      if (!firing.event) owed = owed?.instant && !firing.instant ? owed : firing;
      else if (consent !== false) {
        if (held.length >= MOST_HELD) throw Error("Dropped a firing: too many wait for consent");
        held.push([run, firing, fire]);
      }
    };
  };
