import type { Condition, Getter, TagPlan } from "../engine/types.js";
import type { Filter, Tag, Trigger, UrlRule } from "../manifest/types.js";
import type { Words } from "../manifest/words.js";

/** A probe is a part of the manifest as it was written, with the getters that tell how it stands right now. */

export interface FilterProbe {
  source: Filter;
  read: Getter;
  passes: Getter<boolean>;
}

export interface TriggerProbe {
  /** Its place in the manifest, under which its occurrences are heard. */
  key: string;
  /** The name of its built-in type, or `custom`. */
  type: string;
  kind: "occurrence" | "condition";
  /** What it is about, in words. */
  subject: Words;
  source: Omit<Trigger, "type">;
  condition?: Condition;
  filters: FilterProbe[];
  children: TriggerProbe[];
}

/** An option at which a firing can wait or end. */
export type Station = "consent" | "after" | "idle" | "dedupe" | "limit" | "except" | "dates";

export interface TagProbe extends Pick<Tag, "per" | "dedupe" | "run"> {
  id: string;
  name: string;
  /** The name of its template, or the path of its module. */
  action: string;
  /** Whether it runs the author's own code. */
  hasCode: boolean;
  /** Why the container does not hold it. */
  absent?: "paused" | "environment" | "server" | "relay";
  urls: { source: UrlRule; matches: TagPlan["match"] }[];
  triggers: TriggerProbe[];
  except: TriggerProbe[];
  purposes?: string[];
  after: string[];
  limit: number;
  from?: number;
  until?: number;
  /** For each of its plan's options. */
  stations: (Station | undefined)[];
}

export interface Probes {
  /** The manifest's file name, without its ending. */
  name: string;
  env: string;
  /** Changes with the manifest. */
  revision: string;
  array: string | false;
  tags: TagProbe[];
}
