import type { Change } from "../authoring/diff/index.js";
import type { Problem } from "../authoring/problems.js";
import type { JsonSchema } from "../authoring/schema/json-schema.js";
import type { ListedRelease } from "../build/releases.js";
import type { PageAction } from "../definitions/watching.js";

/** What the studio's page, its server and its preview say to each other. They ship together, so none of it is public. */

/** The part of a file that the studio may change. */
export interface Contents {
  /** From the manifest's folder. */
  file: string;
  /** A hash of the bytes that these contents came from. */
  version: string;
  tags: unknown[];
  variables: Record<string, unknown>;
}

export interface ManifestFile extends Contents {
  /** Why it cannot be edited here. */
  readOnly?: string;
}

export interface Project {
  /** The main file first. Their tags, joined, are the manifest's. */
  files: ManifestFile[];
  /** Those of the files as they are on disk. */
  problems: Problem[];
  /** The hash of the last good build. */
  build?: string;
  env: string;
  /** Names that forms offer. */
  environments: Record<string, string[]>;
  out: string;
  /** Where the preview is served, and the site behind it, if there is one. */
  preview: { url: string; site?: string };
  snippet: string;
}

/** What would come of saving some edits. */
export interface Review {
  problems: Problem[];
  changes: Change[];
  patches: { file: string; lines: string[] }[];
}

export interface Releases {
  list: ListedRelease[];
  /** From the live release to the saved manifest. */
  changes: Change[];
}

export interface UrlVerdict {
  /** The tag's position in the manifest. */
  index: number;
  active: boolean;
  /** Whether it has no URL rules. */
  everywhere?: boolean;
  reason: string;
  params: Record<string, string>;
}

/** A trigger type, variable type or template. */
export interface Kind {
  name: string;
  summary: string;
  /** Its heading in a menu. */
  group?: string;
  schema: JsonSchema;
  example: Record<string, unknown>;
  /** For a trigger. */
  isCondition?: boolean;
  /** For a template: the purposes that its tags need by default, and where they can run. */
  consent?: string[];
  runOn?: string[];
}

export interface Catalog {
  tag: JsonSchema;
  urlRule: JsonSchema;
  filter: JsonSchema;
  triggers: Kind[];
  ownTrigger: Kind;
  variables: Kind[];
  templates: Kind[];
}

/** What the studio asks of the previewed page. */
export type Action =
  { open: string; reload?: boolean } | PageAction | { consent: Record<string, boolean> } | { forget: true };

/** What the previewed page tells the studio. */
export type Notice = { loaded: true } | { address: string } | { blocked: string } | { failed: string };
