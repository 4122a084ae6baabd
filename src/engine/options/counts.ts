import { withStorage } from "../../data-layer/persistence.js";
import { stringify } from "../../data-layer/values.js";
import { isPresent } from "../../manifest/match.js";
import { forgetRound } from "../life.js";
import { createRun } from "../run.js";
import { shared } from "../signals.js";
import { toText } from "../text.js";
import type { Engine, Feature, Getter, Option, TagPlan } from "../types.js";

/** A session ends after this long with no page load or occurrence. */
export const SESSION_IDLE = 30 * 60_000;
/** A session's time is saved no more often than this. */
export const TOUCH_INTERVAL = 10_000;
/** How many of a tag's latest `dedupe` values are remembered. */
const MOST_KEYS = 1000;

/** What the browser keeps of a tag, as JSON under `tagwright:<identity>:<tag id>`. */
interface Stored {
  /** The version of this format. An entry of another version counts as none. */
  v?: 1;
  count?: number;
  /** When the visitor was last active, for a count per session. */
  active?: number;
  keys?: string[];
  /** When it last fired, for a `cooldown`. */
  fired?: number;
}

/** Read afresh each time, for the sake of other tabs. Where storage fails, memory serves for this page load. */
export function memoryOf({
  engine,
  tag,
}: {
  engine: Engine;
  tag: Pick<TagPlan, "id">;
}): [load: () => Stored, save: (changes: Stored) => void] {
  const key = `tagwright:${engine.plan.identity ?? ""}:${tag.id}`;
  const memory = shared(engine, key, (): { unsaved?: Stored } => ({}));
  const load = (): Stored => {
    const stored = memory.unsaved ?? withStorage(engine.host, (store) => JSON.parse(store.getItem(key) ?? ""));
    return stored?.v === 1 ? stored : { v: 1 };
  };
  const save = (changes: Stored): void => {
    memory.unsaved = { ...load(), ...changes };
    withStorage(engine.host, (store) => {
      store.setItem(key, stringify(memory.unsaved));
      memory.unsaved = undefined;
    });
  };
  return [load, save];
}

/** Starts the count, and the round, afresh on each page view. A delayed firing counts for its own page view. */
export const perPageView =
  (limit: number): Option =>
  (run) => {
    const { engine, fire } = run;
    let view = 0;
    engine.on("leave", () => forgetRound(run));
    run.fire = (firing) => {
      if (firing.view !== view) run.count = 0;
      view = firing.view;
      return run.count < limit ? fire(firing) : undefined;
    };
  };

/** Keeps the count in the browser: for good, or until the visitor has been idle for a session's time. */
export const perVisitor =
  (limit: number, perSession?: boolean): Option =>
  (run) => {
    const { engine, fire } = run;
    const [load, save] = memoryOf(run);
    const storedCount = (): number => {
      const { count, active = 0 } = load();
      return perSession && Date.now() - active >= SESSION_IDLE ? 0 : Number(count) || 0;
    };

    let touched = 0;
    const touch = (): void => {
      if (Date.now() - touched < TOUCH_INTERVAL || (run.consent && !run.consent())) return;
      touched = Date.now();
      if (storedCount()) save({ active: touched });
    };
    if (perSession) for (const channel of ["occurrence", "navigation", "consent"]) engine.on(channel, touch);

    run.fire = (firing) => {
      run.count = storedCount();
      if (run.count >= limit) return;
      save({ count: run.count + 1, active: Date.now() });
      return fire(firing);
    };
  };

/** Starts a tag's options before it is active, since its session also goes on where its URL rules do not match. */
export const followsSession =
  (id: string | number): Feature =>
  (engine) => {
    const tag = engine.plan.tags.find((each) => each.id === id);
    if (tag && !engine.runs.has(tag)) engine.runs.set(tag, createRun(engine, tag));
  };

/** Notes the `dedupe` value as the round completes, for a firing that may be delayed. */
export const readsKey =
  (read: Getter): Option =>
  (run) => {
    const { engine, fire, tag } = run;
    run.fire = (firing) =>
      fire({ ...firing, key: read({ engine, tag, event: firing.event, page: firing.context.page }) });
  };

/** Fires once per value. A value is remembered only if its firing reaches the handler. */
export const oncePerKey: Option = (run) => {
  const { fire } = run;
  const [load, save] = memoryOf(run);
  run.fire = (firing) => {
    if (!isPresent(firing.key) || firing.key === "") return fire(firing);
    const key = toText(firing.key);
    const keys = [load().keys ?? []].flat();
    if (keys.includes(key)) return;
    const result = fire(firing);
    if (firing.context.count) save({ keys: [...keys, key].slice(-MOST_KEYS) });
    return result;
  };
};

/** Leaves at least this long between two firings. Only a firing that reaches the handler starts the pause. */
export const coolsDown =
  (pause: number): Option =>
  (run) => {
    const { fire } = run;
    const [load, save] = memoryOf(run);
    run.fire = (firing) => {
      // A clock that was once far ahead must not silence the tag until then.
      if (Math.abs(Date.now() - Number(load().fired)) < pause) return;
      const result = fire(firing);
      if (firing.context.count) save({ fired: Date.now() });
      return result;
    };
  };
