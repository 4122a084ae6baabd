import type { ComponentType } from "preact";
import type { ScreenPath } from "../../addresses.js";
import type { Role } from "../../protocol.js";
import { AccountScreen } from "./account.js";
import { AuditScreen } from "./audit.js";
import { HealthScreen } from "./health.js";
import { PeopleScreen } from "./people.js";
import { ReleasesScreen } from "./releases.js";
import { SitesScreen } from "./sites.js";
import { WorkspacesScreen } from "./workspaces.js";

export interface TeamScreen {
  title: string;
  /** The least role that sees it. */
  role: Role;
  Screen: ComponentType;
}

/** In the order of the navigation. */
export const SCREENS: Record<ScreenPath, TeamScreen> = {
  "/": { title: "Workspaces", role: "viewer", Screen: WorkspacesScreen },
  "/releases": { title: "Releases", role: "viewer", Screen: ReleasesScreen },
  "/health": { title: "Health", role: "viewer", Screen: HealthScreen },
  "/people": { title: "People", role: "admin", Screen: PeopleScreen },
  "/sites": { title: "Sites", role: "admin", Screen: SitesScreen },
  "/audit": { title: "Audit log", role: "admin", Screen: AuditScreen },
  "/account": { title: "Your account", role: "viewer", Screen: AccountScreen },
};
