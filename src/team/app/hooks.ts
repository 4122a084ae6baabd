import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../../manifest/error.js";
import type { List } from "../protocol.js";
import { api, hasSessionEnded } from "./api.js";

const POLL_INTERVAL = 10_000;

/** Calls `look` now and then while the page is in sight, and when it comes into sight. It gives the way to stop. */
export function poll(look: () => unknown): () => void {
  const lookIfSeen = (): unknown => document.hidden || hasSessionEnded.peek() || look();
  const timer = setInterval(lookIfSeen, POLL_INTERVAL);
  document.addEventListener("visibilitychange", lookIfSeen);
  return () => {
    clearInterval(timer);
    document.removeEventListener("visibilitychange", lookIfSeen);
  };
}

export interface Loaded<T> {
  value?: T;
  error?: string;
  reload(): Promise<void>;
}

/** What `load` gives for a key. The answer to an earlier request never takes the place of a later one's. */
function useAnswer<T>(key: string | undefined, load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ key?: string; value?: T; error?: string }>({});
  const turn = useRef(0);
  const reload = async (): Promise<void> => {
    const own = ++turn.current;
    if (key === undefined) return;
    const next = await load().then(
      (value) => ({ value }),
      (error) => ({ error: messageOf(error) }),
    );
    if (own === turn.current) setState((last) => ({ key, value: last.key === key ? last.value : undefined, ...next }));
  };
  // biome-ignore lint/correctness/useExhaustiveDependencies: the key stands for all that `load` reads.
  useEffect(() => void reload(), [key]);
  return state.key === key ? { ...state, reload } : { reload };
}

/** The answer to a GET under `/v1/`. Without a path nothing is asked. */
export const useLoaded = <T>(path?: string): Loaded<T> => useAnswer(path, () => api<T>("GET", path ?? ""));

/** A list that comes in pages. `more` is there while it has further ones. */
export function usePages<T>(path: string): Loaded<T[]> & { more?(): Promise<void> } {
  const wanted = useRef(1);
  const { value, error, reload } = useAnswer(path, async () => {
    const items: T[] = [];
    let cursor: string | null = "";
    for (let page = 0; page < wanted.current && cursor !== null; page++) {
      const list: List<T> = await api("GET", `${path}?limit=100${cursor && `&cursor=${cursor}`}`);
      items.push(...list.data);
      cursor = list.next_cursor;
    }
    return { items, hasMore: cursor !== null };
  });
  const more = (): Promise<void> => {
    wanted.current++;
    return reload();
  };
  return { value: value?.items, error, reload, more: value?.hasMore ? more : undefined };
}

export interface Action {
  /** The name of the work that is under way. */
  busy?: string;
  error?: string;
  run(name: string, work: () => Promise<unknown>): Promise<void>;
}

/** Runs one piece of work at a time, and keeps why the last one failed. Its buttons stay enabled, and so keep the focus. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({});
  const isRunning = useRef(false);
  const run: Action["run"] = async (name, work) => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ busy: name });
    const error = await work().then(() => undefined, messageOf);
    isRunning.current = false;
    setState({ error });
    // What was pressed may be gone now.
    requestAnimationFrame(() => document.activeElement === document.body && document.querySelector("main")?.focus());
  };
  return { ...state, run };
}
