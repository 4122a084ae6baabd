import type { Change } from "../authoring/diff/index.js";
import type { GalleryTemplate } from "../authoring/gallery/types.js";
import type { Problem } from "../authoring/problems.js";
import type { JsonSchema } from "../authoring/schema/json-schema.js";
import type { ListedRelease } from "../build/releases.js";
import type { ReviewedProblem } from "./review-protocol.js";

/** What the studio's page and its server say to each other. They ship together, so none of it is public. */

/** The part of a file that the studio may change. */
export interface Contents {
  /** From the manifest's folder. */
  file: string;
  /** A hash of the bytes that these contents came from. */
  version: string;
  tags: unknown[];
  triggers: Record<string, unknown>;
  variables: Record<string, unknown>;
  /** For the main file: its other keys, but for `include` and `policy`. */
  settings?: Record<string, unknown>;
  /** In an edit: for each of the file's saved tags that has another id now, its position and that id. */
  renamed?: [index: number, id: string][];
}

/** A module, a gallery template or a file of scenarios, which is edited as text. */
export interface Source {
  /** From the manifest's folder. */
  file: string;
  /** Empty for a file that is still to be made. */
  version: string;
  text: string;
}

export interface SourceFile extends Source {
  readOnly?: string;
}

export const isScenarioFile = (file: string): boolean => /\.scenarios\.ya?ml$/.test(file);

export const isModuleName = (file: string): boolean => /\.[cm]?[jt]sx?$/i.test(file);

/** Whether a path from the manifest's folder may be a source's. Hidden folders, packages and policies are out of reach. */
export const isSourceName = (file: string): boolean =>
  (isModuleName(file) || /\.tpl$/i.test(file) || isScenarioFile(file)) &&
  !/(^|\/)(\.|\/|node_modules\/|tagwright\.policy\.)|[\\:\p{Cc}]/iu.test(file);

/** A file's unsaved state. */
export type Edit = Contents | Source;
export const isSource = (edit: Edit): edit is Source => "text" in edit;

export interface ManifestFile extends Contents {
  /** Why it cannot be edited here. */
  readOnly?: string;
  /** Whether it is a bare list of tags. */
  onlyTags?: boolean;
}

export interface Project {
  /** The main file first. Their tags, joined, are the manifest's. */
  files: ManifestFile[];
  /** Those that the manifest names or that the page has asked for, as far as they lie in the manifest's folder. */
  sources: SourceFile[];
  /** The rules that hold, which the studio shows and never changes. */
  policy?: { file: string; rules: Record<string, unknown> };
  /** Those of the files as they are on disk. */
  problems: Problem[];
  /** The hash of the last good build. */
  build?: string;
  env: string;
  out: string;
  /** Where the preview is served, and the site behind it, if there is one. */
  preview: { url: string; site?: string };
  snippet: string;
}

/** What the page needs of a gallery template. */
export type TemplateForm = Pick<GalleryTemplate, "info" | "kind" | "context" | "fields" | "permissions">;

/** What would come of saving some edits. */
export interface Review {
  problems: ReviewedProblem[];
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
  triggerUse: JsonSchema;
  triggers: Kind[];
  ownTrigger: Kind;
  variables: Kind[];
  templates: Kind[];
  settings: JsonSchema;
  policy: JsonSchema;
  consentSources: Kind[];
}
