import { onTestFinished, vi } from "vitest";
import { TagManager } from "../../src/index.ts";
import { stubScript } from "../../src/templates/stub.ts";

export const INSTANTLY = { type: "instantly" };
export const PAGE_VIEW = { type: "pageView" };
export const on = (name, keys) => ({ type: "event", name, ...keys });
export const state = (name, keys) => ({ type: "datalayer", name, ...keys });

/** A tag that is recorded as its id, or as `id:value` if it has a placeholder to `show`. */
export const tag = (id, triggers, { show, ...keys } = {}) => ({
  id,
  triggers: [triggers].flat(),
  ...(show && { params: { show } }),
  ...keys,
});

/** Web Storage in memory. Give it to a second stage for a reload. */
export function memoryStorage(entries = {}) {
  const items = new Map(Object.entries(entries));
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, String(value)),
    removeItem: (key) => void items.delete(key),
    key: (index) => [...items.keys()][index] ?? null,
    get length() {
      return items.size;
    },
    entries: () => Object.fromEntries(items),
  };
}

/** Stops the clock for one test. */
export function fakeTime(now = "2027-03-04T12:00Z") {
  vi.useFakeTimers({ now: new Date(now) });
  onTestFinished(() => vi.useRealTimers());
}

/** Lets pending promises run, on either clock. */
export async function settled() {
  for (let turn = 0; turn < 20; turn++) await undefined;
}

/**
 * A page with no DOM, as a `Host` shows it.
 * - `globals` are on its window before any manager, and `host` adds to or replaces parts of the host.
 * - `load(manifest)` makes a manager that records its firings, and `fired()` takes those since its last call.
 * - `faults` lists the message of each reported fault.
 */
export function emptyPage({ url = "/", storage = memoryStorage(), cookies = {}, globals, host: parts } = {}) {
  const window = Object.assign(new EventTarget(), { document: { title: "" } }, globals);
  const session = memoryStorage();
  const routers = new Set();
  const log = [];
  const faults = [];
  let address = new URL(url, "https://shop.test").href;

  const host = {
    window,
    global: window,
    url: () => address,
    storage: (area) => (area === "local" ? storage : session),
    cookie: (name) => cookies[name],
    warn: (error) => faults.push(error?.message ?? error),
    onNavigate(notify) {
      routers.add(notify);
      return () => routers.delete(notify);
    },
    ...parts,
  };

  function navigate(to, kind = "push") {
    address = new URL(to, address).href;
    for (const notify of [...routers]) notify(kind);
  }

  const recorded = (written) =>
    written.template
      ? written
      : {
          ...written,
          handler(context) {
            log.push("show" in context.params ? `${written.id}:${context.params.show ?? ""}` : written.id);
            return written.handler?.(context);
          },
        };

  return {
    host,
    window,
    storage,
    session,
    cookies,
    faults,
    routers,
    fired: () => log.splice(0),
    push: (...messages) => window.dataLayer.push(...messages),
    gtag: (...command) => window.dataLayer.push(argumentsOf(...command)),
    navigate,
    recorded: (tags) => tags.map(recorded),
    /** Runs the snippet's script, and gives the `history` that it follows. */
    addSnippet() {
      const history = {
        pushState: (_state, _title, to) => navigate(to),
        replaceState: (_state, _title, to) => navigate(to, "replace"),
      };
      Object.defineProperty(window.document, "URL", { get: () => address });
      const run = new Function("window", "document", "history", "addEventListener", stubScript("dataLayer"));
      run(window, window.document, history, window.addEventListener.bind(window));
      return history;
    },
    load(given, { Manager = TagManager, env } = {}) {
      const manifest = Array.isArray(given) ? { tags: given } : given;
      const manager = new Manager({ id: 1, ...manifest, tags: manifest.tags.map(recorded) }, { host, env });
      onTestFinished(() => manager.dispose());
      return manager;
    },
  };
}

/** Such a page with a manifest, or a list of tags, running on it. `ddm` is its data layer. */
export function stage(manifest = [], options = {}) {
  const page = emptyPage(options);
  const manager = page.load(manifest, options);
  if (options.render !== false) manager.render();
  return { ...page, manager, ddm: page.window._ddm };
}

/** What gtag pushes. */
export function argumentsOf() {
  // biome-ignore lint/complexity/noArguments: a command is an `arguments` object.
  return arguments;
}

/** `_ddm` as a page defines it before the container arrives. */
export const stub = () => ({
  e: [],
  l: [],
  trigger(...args) {
    this.e.push(args);
  },
  listen(...args) {
    this.l.push(args);
  },
});
