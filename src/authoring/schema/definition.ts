import type { z } from "zod";
import type { Place } from "../../manifest/error.js";
import type { Tag } from "../../manifest/types.js";

/** Tells of a problem. The message says what was found, and what to write instead. `near` is text to point at. */
export type Report = (severity: "error" | "warning", place: Place, message: string, near?: string) => void;

/** What `check`, the JSON Schema, the editor's forms and the reference pages know of one plug-in. */
export interface Definition {
  /** The plug-in's name, as a manifest writes it. */
  name: string;
  /** One sentence. */
  summary: string;
  /** More for the reference page, in Markdown. */
  details?: string;
  /** Its own keys, each with a description. For a template these are its `params`, and any may be a placeholder. */
  keys: z.ZodObject;
  /** Values for those keys that pass `check`. */
  example: Record<string, unknown>;
}

export interface TriggerDefinition extends Definition {
  kind: "occurrence" | "condition";
}

export interface TemplateDefinition extends Definition {
  /** Where its tags can run. Default: the browser only. */
  runOn?: NonNullable<Tag["runOn"]>[];
  /** The addresses that a tag with these params contacts, defaults included, for a policy. Default: its `url`. */
  addresses?(params: Record<string, unknown>): unknown[];
  /** Checks that `keys` cannot express, for a tag whose keys are right. Places start at the tag. */
  check?(tag: Tag, report: Report): void;
}

/** The definition of that name, in any letter case and spacing. */
export function definitionNamed<T extends Definition>(definitions: T[], name: unknown): T | undefined {
  const wanted = typeof name === "string" && name.replace(/[\s_-]/g, "").toLowerCase();
  return definitions.find((definition) => definition.name.replace(/[_-]/g, "").toLowerCase() === wanted);
}
