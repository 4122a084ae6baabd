import { withStorage } from "../../data-layer/persistence.js";
import type { Branch } from "../../data-layer/values.js";
import { consentState } from "../../engine/consent.js";
import { toJson } from "../../engine/text.js";
import type { Engine } from "../../engine/types.js";

/** Most characters that waiting events take of localStorage: a tenth of what a site has. */
const MOST_LENGTH = 500_000;
/** GA4 takes no older event, and the relay still knows a repeat of this age. */
const LIFETIME = 3 * 864e5;

/**
 * An event that the relay has not confirmed, as JSON under `tagwright:<identity>#outbox:<id>`. The id starts with the
 * time. With a key for each event, no tab overwrites what another has stored.
 */
interface Stored {
  /** The version of this format. An entry of another version is left to expire. */
  v: 1;
  /** The purposes under which it is stored and sent. */
  needs: string[];
  event: Branch;
}

/** Keeps events for a later page, in case this one is left before the relay has them. */
export interface Stash {
  /** Erases what has expired or lost its consent. Gives the events that may be sent now, from any tab, with their ids. */
  review(): [id: string, event: Branch][];
  /** Stores it if there is room, as of the last review. */
  keep(id: string, event: Branch, needs: string[]): void;
  remove(id: string): void;
}

export function openStash(engine: Engine): Stash {
  const { host } = engine;
  const prefix = `tagwright:${engine.plan.identity ?? ""}#outbox:`;
  let room = 0;

  return {
    review() {
      const keys = withStorage(host, (store) => Array.from(store, (_, index) => store.key(index) ?? "")) ?? [];
      const due: [string, Branch][] = [];
      room = MOST_LENGTH;
      for (const key of keys.filter((name) => name.startsWith(prefix)).sort()) {
        withStorage(host, (store) => {
          const id = key.slice(prefix.length);
          if (!(Date.now() - Number.parseInt(id, 10) < LIFETIME)) return store.removeItem(key);
          const text = store.getItem(key) ?? "";
          room -= key.length + text.length;
          const { v, needs, event }: Stored = JSON.parse(text);
          if (v !== 1) return;
          const choices = needs.map(consentState(engine).of);
          if (choices.includes(false)) store.removeItem(key);
          else if (choices.every(Boolean)) due.push([id, event]);
        });
      }
      return due;
    },

    keep: (id, event, needs) =>
      withStorage(host, (store) => {
        const key = prefix + id;
        const text = toJson({ v: 1, needs, event } satisfies Stored);
        const length = key.length + text.length;
        if (store.getItem(key) || length > room) return;
        store.setItem(key, text);
        room -= length;
      }),

    remove: (id) => withStorage(host, (store) => store.removeItem(prefix + id)),
  };
}
