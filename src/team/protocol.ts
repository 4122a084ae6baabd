import type { Change } from "../authoring/diff/index.js";
import type { Problem } from "../authoring/problems.js";
import type { Failure } from "../testing/run.js";

/** What the team server's API answers. docs/team-api.md describes it, and scripts rely on it. */

/** Each may do all that those after it may. */
export const ROLES = ["owner", "admin", "editor", "viewer"] as const;
export type Role = (typeof ROLES)[number];

export const STATUSES = ["active", "invited", "disabled"] as const;

export const PASSWORD_LENGTH = { min: 10, max: 128 };

export const isAtLeast = (role: Role, least: Role): boolean => ROLES.indexOf(role) <= ROLES.indexOf(least);

/** A person as a record names them. It stays so when they are renamed or removed. */
export interface Who {
  id: string;
  email: string;
  name: string;
}

export interface Person extends Who {
  role: Role;
  status: (typeof STATUSES)[number];
}

export interface List<T> {
  data: T[];
  next_cursor: string | null;
  has_more: boolean;
}

export interface AuditEntry {
  id: string;
  time: string;
  action: string;
  /** Who did it. For the command line, the person whom it was about. */
  person: Who;
  workspace?: string;
  details: Record<string, unknown>;
}

export interface Token {
  id: string;
  name: string;
  createdAt: string;
}

export interface Comment {
  time: string;
  person: Who;
  text: string;
  /** Present if it came with sending the workspace back. */
  sentBack?: true;
}

/** What a reviewer is shown of a submitted commit. */
export interface TeamReview {
  problems: Problem[];
  scenarios: { name: string; failure?: Failure }[];
  /** From the main line to the workspace. */
  changes: Change[];
  /** From the live production release to the main line. These go live too. */
  unreleased: Change[];
  /** The production container's gzipped size. */
  bytes: { live?: number; after?: number };
  /** Those that the main line does not contact. */
  newHosts: string[];
  /** Those that the workspace can be published to. */
  environments: string[];
  /** Code that is new or has changed, as lines of a patch. */
  customCode: { what: string; lines: string[] }[];
  /** Every file that differs from the main line. */
  files: { path: string; lines: string[] }[];
}

export interface WorkspaceInfo {
  name: string;
  /** An edit makes it a `draft` again. */
  state: "draft" | "submitted" | "approved" | "published";
  commit: string;
  /** Whether the main line has commits that it lacks. */
  behind: boolean;
  createdBy: Who;
  createdAt: string;
  submittedBy?: Who;
  approvedBy?: Who;
}

export interface WorkspaceDetails extends WorkspaceInfo {
  /** Present while it is submitted as it is. */
  review?: TeamReview;
  comments: Comment[];
}

/** Something that the workspace and the main line have both changed, each in its own way. */
export interface Conflict {
  /** The key under which to choose. */
  id: string;
  file: string;
  /** Such as `the tag "purchase"`. */
  what: string;
  /** Each side's text. It is missing on a side that has deleted it. */
  workspace?: string;
  main?: string;
}

export type Choices = Record<string, "workspace" | "main">;

export interface EnvironmentList {
  data: { name: string; snippet: string }[];
  /** Why the main line cannot be kept in step with the git remote. */
  problem?: string;
}

export interface Publication {
  id: string;
  time: string;
  action: "publish" | "rollback";
  env: string;
  person: Who;
  /** The release's hash. */
  release: string;
  note?: string;
  workspace?: string;
  commit?: string;
  approvedBy?: Who;
  /** Why the command or the webhook after it failed. The release is live all the same. */
  hookProblem?: string;
}
