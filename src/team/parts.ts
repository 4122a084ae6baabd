import type { Store } from "./database.js";
import type { Checkouts } from "./git/checkouts.js";
import type { MainLine } from "./git/main-line.js";
import type { Repository } from "./git/repository.js";
import type { Lane } from "./jobs/lane.js";
import type { Cell } from "./scenarios/cell.js";

/** What the server's workspaces and releases are made with. */
export interface Parts {
  store: Store;
  repository: Repository;
  mainLine: MainLine;
  checkouts: Checkouts;
  /** For what a save or a merge waits for, and for checks and builds. Apart, a build delays no save. */
  lanes: { quick: Lane; slow: Lane };
  cell: Cell;
  warn(message: string): void;
}
