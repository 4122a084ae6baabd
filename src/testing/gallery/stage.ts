import type { Api, Permission, Sandbox } from "../../sandbox/types.js";

/** Where one scenario runs: a fresh page or request, from which nothing reaches the network. */
export interface Stage {
  /** The side's APIs, which take any sandbox that has `own`. */
  apis: Record<string, Api<never>>;
  permissions: Record<string, Permission>;
  /** What the side adds to a sandbox. */
  own: Partial<Sandbox> & Record<string, unknown>;
  /** Lets the side's own work end, and says whether there was any. */
  settle?(): Promise<boolean>;
  close?(): Promise<void>;
}
