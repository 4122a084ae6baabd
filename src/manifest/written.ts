import type { Code, Filter, Manifest, ProfileSettings, Tag, Trigger } from "./types.js";

/** A manifest as its author writes it, with names and groups. `engine/compile/names.ts` turns it into a plain one. */

interface Any<Member> {
  any: Member[];
  reverse?: boolean;
}

interface All<Member> {
  all: Member[];
  reverse?: boolean;
}

/** Passes or holds if one of its members does, or if all do. */
export type Group<Member> = Any<Member> | All<Member>;

export type WrittenFilter = Filter | Any<WrittenFilter> | All<WrittenFilter>;

/** Stands for the trigger, or the list of triggers, that has this name. */
export interface TriggerUse {
  use: string;
  where?: WrittenFilter[];
  reverse?: boolean;
}

export interface TypedTrigger extends Omit<Trigger, "where" | "triggers"> {
  where?: WrittenFilter[];
  triggers?: WrittenTrigger[];
}

export type WrittenTrigger = TypedTrigger | TriggerUse | Any<WrittenTrigger> | All<WrittenTrigger>;

/** A list is short for `{ all: […] }`. */
export type NamedTrigger = (WrittenTrigger & Pick<Tag, "folder" | "notes">) | WrittenTrigger[];

export interface WrittenTag<H = Code> extends Omit<Tag<H>, "triggers" | "except"> {
  triggers: WrittenTrigger[];
  except?: WrittenTrigger[];
}

export interface WrittenManifest<H = Code> extends Omit<Manifest<H>, "tags" | "profile"> {
  profile?: ProfileSettings<WrittenTrigger | WrittenTrigger[]>;
  /** Triggers for `{ use: NAME }`. */
  triggers?: Record<string, NamedTrigger>;
  tags: WrittenTag<H>[];
}

export const isGroup = <Member>(item: Member | Group<Member>): item is Group<Member> =>
  typeof item === "object" && item !== null && ("any" in item || "all" in item);

export const membersOf = <Member>(group: Group<Member>): [key: "any" | "all", members: Member[]] =>
  "any" in group ? ["any", group.any] : ["all", group.all];
