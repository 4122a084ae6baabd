import { keysOf } from "./channels.js";
import { MERGE } from "./state.js";
import type { Core, DataLayer, Store, Subscription, Surroundings } from "./types.js";
import { type Branch, copy, equal, isPlain, read, stringify } from "./values.js";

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

/** The paths that this site's pages have persisted. Sorted, a parent comes before the paths inside it. */
export const persistedPaths = (store: Store): string[] =>
  [...Array(store.length).keys()]
    .map((index) => store.key(index) ?? "")
    .filter((key) => key.startsWith(EXPIRY))
    .map((key) => key.slice(EXPIRY.length))
    .sort();

/** What is stored, with this tab's change from `known` to `value` and no other, since other tabs write there too. */
function withChange(stored: unknown, known: unknown, value: unknown): unknown {
  if (equal(known, value)) return stored;
  if (Array.isArray(value) && Array.isArray(known) && equal(value.slice(0, known.length), known)) {
    return [stored ?? [], value.slice(known.length)].flat();
  }
  if (!isPlain(value) || !isPlain(known ?? {})) return value;
  const result = isPlain(stored) ? stored : {};
  for (const key of Object.keys({ ...(known as Branch), ...value })) {
    result[key] = withChange(read(result, [key]), read(known, [key]), value[key]);
  }
  return result;
}

/** Restores the paths that earlier pages stored, and keeps each persisted path's copy up to date. */
export function createPersistence(
  surroundings: Surroundings,
  core: Core,
  { change, unlisten }: Pick<DataLayer, "change" | "unlisten">,
): Persistence {
  /** For each path that is persisted: until when, and the value that this tab had when it last saved. */
  const mirrors = new Map<string, { expiry: number; known?: unknown; watcher?: Subscription }>();

  const expiryOf = (store: Store, path: string): number => Number(store.getItem(EXPIRY + path));
  const load = (store: Store, path: string): unknown => {
    const text = expiryOf(store, path) > Date.now() && store.getItem(VALUE + path);
    return text ? withStorage(surroundings, () => JSON.parse(text)) : undefined;
  };
  const remove = (store: Store, path: string): void => {
    store.removeItem(VALUE + path);
    store.removeItem(EXPIRY + path);
  };

  /** `persist` sets a new time. Any other write keeps a later one that another tab has set. */
  const save = (path: string, isRenewed?: boolean): void =>
    withStorage(surroundings, (store) => {
      const mirror = mirrors.get(path);
      if (!mirror) return;
      const own = copy(read(core.state, keysOf(path)));
      const stored = load(store, path);
      const value = withChange(stored, isRenewed && stored === undefined ? undefined : mirror.known, own);
      const expiry = isRenewed ? mirror.expiry : Math.max(mirror.expiry, expiryOf(store, path));
      // Removed first, so that a value that does not fit leaves no stale one behind.
      mirror.known = undefined;
      remove(store, path);
      if (value !== undefined) {
        store.setItem(VALUE + path, stringify(value));
        store.setItem(EXPIRY + path, `${expiry}`);
      }
      mirror.known = own;
    });

  const follow = (path: string, expiry: number, known?: unknown): void => {
    const mirror = mirrors.get(path) ?? { expiry, known, watcher: change(path, true, () => save(path)) };
    mirror.expiry = expiry;
    mirrors.set(path, mirror);
  };

  for (const path of withStorage(surroundings, persistedPaths) ?? []) {
    withStorage(surroundings, (store) => {
      const value = load(store, path);
      if (value === undefined) return remove(store, path);
      core.write(path, value, MERGE);
      follow(path, expiryOf(store, path), value);
    });
  }

  return {
    persist(path, ttl = 30) {
      follow(path, Date.now() + ttl * 60_000);
      save(path, true);
    },
    unpersist(path) {
      unlisten(mirrors.get(path)?.watcher as Subscription);
      mirrors.delete(path);
      withStorage(surroundings, (store) => remove(store, path));
    },
  };
}
