import type { Vendor } from "../definitions/vendors.js";
import type { Watching } from "../definitions/watching.js";
import type { Condition, Getter, TagPlan } from "../engine/types.js";
import type { Filter, Tag, Trigger, UrlRule } from "../manifest/types.js";
import type { Words } from "../manifest/words.js";

/** A probe is a part of the manifest as it was written, with the getters that tell how it stands right now. */

export interface FilterProbe {
  source: Filter;
  passes: Getter<boolean>;
  /** It has one of these three: its placeholder, the members of its `any` or `all`, or its condition. */
  read?: Getter;
  members?: FilterProbe[];
  holds?: TriggerProbe;
  need: "any" | "all";
}

export interface TriggerProbe extends Watching {
  /** Its place in the manifest, under which its occurrences are heard. */
  key: string;
  /** The name of its type. */
  type: string;
  /** The name of its occurrences. */
  eventName: string;
  kind: "occurrence" | "condition";
  /** What it is about, in words. */
  subject: Words;
  source: Omit<Trigger, "type">;
  condition?: Condition;
  filters: FilterProbe[];
  children: TriggerProbe[];
}

/** An option at which a firing can wait or end. */
export interface Station {
  name: string;
  /** Whether a firing that it has not passed on may still come. */
  delays?: boolean;
  /** Why a firing went no further, as the option's definition says it. */
  stopped?: Words;
}

export interface TagProbe extends Pick<Tag, "per" | "slot"> {
  id: string;
  name: string;
  /** The name of its template, or the path of its module. */
  action: string;
  /** Whether it runs the author's own code. */
  hasCode: boolean;
  holdsHtml?: boolean;
  /** Whether the container only forwards its occurrences to the relay. */
  isRelayed?: boolean;
  /** Why the container does not hold it. */
  absent?: "paused" | "environment" | "server" | "relay";
  urls: { source: UrlRule; matches: TagPlan["match"] }[];
  triggers: TriggerProbe[];
  except: TriggerProbe[];
  purposes?: string[];
  after: string[];
  setupTag?: string;
  /** The tags whose setup or cleanup tag it is. */
  leaders?: string[];
  limit: number;
  from?: number;
  until?: number;
  /** Whether one of its options makes a replay keep the pauses between steps. */
  dependsOnTime?: boolean;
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
  /** Whether the manifest has `compatibility: gtm`. */
  likeGtm?: boolean;
  tags: TagProbe[];
  vendors: Vendor[];
}
