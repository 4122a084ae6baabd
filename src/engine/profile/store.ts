import { withStorage } from "../../data-layer/persistence.js";
import { consentState } from "../consent.js";
import { listenTo, newId } from "../signals.js";
import type { Engine } from "../types.js";
import { boundedText, emptyRecord, type ProfileRecord, parseRecord, profileKey } from "./record.js";

/** A change reads nothing but the record, so that it can be made again on another tab's. */
export type Change = (record: ProfileRecord) => void;

export interface ProfileStore {
  read(): ProfileRecord;
  change(apply: Change): void;
  erase(): void;
  hasConsent(): boolean;
}

/** Most changes that wait for consent or for room in the storage. Older ones then count for this page load alone. */
const MOST_CHANGES = 1000;
/** For this long after a save, another tab may yet overwrite it with a record that it had read before. */
const IN_DOUBT = 10_000;

/**
 * Tabs have no lock on localStorage, and the last write wins. So a page keeps its changes for a while, the record says
 * which of them it holds, and a page makes again those that it finds missing. Changes wait for consent in the same way.
 */
export function openProfile(engine: Engine, purposes: string[], lifetime: number): ProfileStore {
  const { host, plan } = engine;
  const consent = consentState(engine);
  const [key, writer] = [profileKey(plan.identity), newId()];
  let changes: { number: number; apply: Change; savedAt?: number }[] = [];
  let count = 0;
  let record = emptyRecord();
  /** The stored text that `record` was made from. */
  let known: string | null | undefined;

  const hasConsent = (): boolean => purposes.every(consent.of);
  const forget = (): void => {
    changes = [];
    record = emptyRecord();
  };

  function read(): ProfileRecord {
    const now = Date.now();
    // While consent is undecided, the storage is not even read.
    const text = hasConsent() ? withStorage(host, (store) => store.getItem(key)) : known;
    if (text !== known) {
      // What has been erased is not brought back.
      changes = changes.filter(({ savedAt }) => !savedAt || (text && now - savedAt < IN_DOUBT));
      record = withStorage(host, () => parseRecord(`${text}`, lifetime)) ?? emptyRecord();
      known = text;
      if (text && !record.time) withStorage(host, (store) => store.removeItem(key));
    }
    const missing = changes.filter(({ number }) => number > (record.writers[writer]?.[0] ?? 0));
    if (missing.length) {
      for (const { apply } of missing) apply(record);
      const others = Object.entries(record.writers).filter(([, [, time]]) => now - time < 6 * IN_DOUBT);
      record.writers = { ...Object.fromEntries(others), [writer]: [count, now] };
      record.time = now;
      const bounded = boundedText(record);
      if (hasConsent()) {
        withStorage(host, (store) => {
          store.setItem(key, bounded);
          known = bounded;
          for (const change of changes) change.savedAt ??= now;
        });
      }
    }
    return record;
  }

  const announce = (): void => {
    read();
    engine.emit("profile");
  };
  const erase = (): void => {
    forget();
    withStorage(host, (store) => store.removeItem(key));
    engine.emit("profile");
  };
  const follow = (): void => (purposes.some((purpose) => consent.of(purpose) === false) ? erase() : announce());

  // Before any tag hears of the decision.
  consent.listeners.unshift(follow);
  engine.on(
    "dispose",
    listenTo<StorageEvent>(host.window, "storage", (event) => {
      if ((event.key ?? key) !== key) return;
      if (!event.newValue) forget();
      engine.step(announce);
    }),
  );
  follow();

  return {
    read,
    erase,
    hasConsent,
    change(apply) {
      if (purposes.some(consent.denies)) return;
      changes = [...changes.slice(1 - MOST_CHANGES), { number: ++count, apply }];
      announce();
    },
  };
}
