import type { Grants } from "../../sandbox/grants.js";
import type { Api, Sandbox } from "../../sandbox/types.js";

/** Where one scenario runs: a fresh page or request, from which nothing reaches the network. */
export interface Stage {
  /** The side's APIs, which take any sandbox that has `own`. */
  apis: Record<string, Api<never>>;
  checks(grants: Grants): Sandbox["checks"];
  /** What the side adds to a sandbox. */
  own: Partial<Sandbox> & Record<string, unknown>;
  close?(): Promise<void>;
}
