import { MERGE } from "./state.js";
import type { Core, DataLayer, Store, Subscription, Surroundings } from "./types.js";

/** Storage can be missing, forbidden or full. Then it reads as absent and keeps nothing. */
export function withStorage<T>(
  surroundings: Surroundings,
  use: (store: Store) => T,
  area: "local" | "session" = "local",
): T | undefined {
  try {
    const store = surroundings.storage?.(area);
    return store && use(store);
  } catch {}
}

const VALUE = "dd_p_";
const EXPIRY = "dd_p_exp_";

type Persistence = Pick<DataLayer, "persist" | "unpersist">;

/** Restores the paths that earlier pages stored, and keeps each persisted path's copy up to date. */
export function createPersistence(
  surroundings: Surroundings,
  core: Core,
  { change, unlisten }: Pick<DataLayer, "change" | "unlisten">,
): Persistence {
  const mirrors = new Map<string, Subscription | undefined>();

  const save = (path: string, value?: unknown, expiry?: number): void =>
    withStorage(surroundings, (store) => {
      // Removed first, so that a value that does not fit leaves no stale one behind.
      store.removeItem(VALUE + path);
      store.removeItem(EXPIRY + path);
      if (value === undefined) return;
      store.setItem(VALUE + path, JSON.stringify(value));
      store.setItem(EXPIRY + path, `${expiry}`);
    });

  const mirror = (path: string, expiry?: number): void => {
    unlisten(mirrors.get(path) as Subscription);
    mirrors.set(path, expiry ? change(path, (value) => save(path, value, expiry)) : undefined);
    if (!expiry) save(path);
  };

  const keys = withStorage(surroundings, (store) => Array.from(store, (_, index) => store.key(index) ?? "")) ?? [];
  // Sorted, a parent is restored before the paths inside it.
  for (const key of keys.filter((name) => name.startsWith(EXPIRY)).sort()) {
    withStorage(surroundings, (store) => {
      const path = key.slice(EXPIRY.length);
      const expiry = Number(store.getItem(key));
      if (!(expiry > Date.now())) return save(path);
      core.write(path, JSON.parse(store.getItem(VALUE + path) ?? ""), MERGE);
      mirror(path, expiry);
    });
  }

  return {
    persist: (path, ttl = 30) => mirror(path, Date.now() + ttl * 60_000),
    unpersist: (path) => mirror(path),
  };
}
