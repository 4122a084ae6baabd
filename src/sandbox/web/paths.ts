import { demand, text } from "../run.js";
import type { WebSandbox } from "./types.js";

type Holder = Record<string, unknown>;

/** A place in the window: the object that holds it, if there is one, and its name there. */
export type Slot = [holder: Holder | undefined, name: string];

/** Follows a dotted path that the template may use for this operation. No path leads through a window or a node. */
export function slotAt(sandbox: WebSandbox, operation: string, path: unknown): Slot {
  const keys = text(path).split(".");
  demand(sandbox, "access_globals", operation, path);
  const name = keys.pop() as string;
  let holder = sandbox.window as unknown as Holder | undefined;
  for (const key of keys) {
    holder = holder?.[key] as Holder | undefined;
    if (Object(holder) !== holder || holder?.window === holder || holder instanceof sandbox.window.Node)
      return [undefined, name];
  }
  // A function may be a built-in one, whose `call` and `apply` the whole page relies on.
  const isMethod = typeof holder === "function" && name in Object.getPrototypeOf(holder);
  return [isMethod && operation.endsWith("write") ? undefined : holder, name];
}

/** Gives a path a value if it has none, and returns a getter of what is there by then. Its parent must be there. */
export function ensured<T>(sandbox: WebSandbox, path: unknown, first: T): () => T {
  const [holder, name] = slotAt(sandbox, "readwrite", path);
  if (!holder) throw Error(`The page has no parent for ${path}`);
  holder[name] ??= first;
  return () => holder[name] as T;
}
