import type { GivenVisitor } from "../../engine/profile/given.js";
import type { Words } from "../../manifest/words.js";
import type { Plain } from "./plain.js";

/** All of a report is plain data, so that it can be stored or posted to another window. */

export type Status = "inactive" | "waiting" | "held" | "fired" | "spent" | "failed";

/** One thing that a tag needs, beside what there is. */
export interface Check {
  ok: boolean;
  subject: Words;
  expected: Words;
  actual: Words;
  /** How to say that the tag waits for it. */
  wanted: Words;
  /** Its `where` filters, or the triggers inside it. */
  inside?: Check[];
}

/** One value that a vendor gets. */
export interface Field {
  /** As it is sent. An argument that has only its place has none. */
  key?: string;
  /** What the vendor means by it. */
  label?: string;
  value: string;
}

/** A request that a firing made, a script that it asked for, or its call to a vendor's library. */
export interface Contact {
  kind: "request" | "script" | "call" | "relay";
  /** Such as `GET t.example.com/p`, or `fbq track`. */
  title: string;
  vendor?: string;
  fields: Field[];
  /**
   * - `kept`: the preview did not let it go, or for a call, did not load the library.
   * - `sent`: it went, and the browser does not tell what the answer was.
   * - `unsure`: it may have failed.
   */
  state: "pending" | "kept" | "sent" | "answered" | "unsure" | "failed";
  /** A few words on its state. */
  note?: string;
  /** For the relay: the event that it is sent, as JSON. */
  event?: string;
}

/** Why a firing without an error is still no proof that the tag works. */
export interface Caveat {
  text: string;
  /** False where all went as it should, and only the preview held a request back. */
  isDoubt: boolean;
}

/** What came of an occurrence, or of a completed round, for one tag. */
export interface Outcome {
  tag: string;
  result: "fired" | "failed" | "held" | "delayed" | "dropped" | "waiting";
  /** Why it has not fired, or how it failed. */
  reason?: Words;
  /** The number and name of the timeline's entry that led to it. */
  entry: number;
  cause: string;
  /** The entry of the consent that released it, if it was held. */
  released?: number;
  params?: Plain;
  /** For how long the handler kept the page busy. */
  milliseconds?: number;
  /** When the handler gave a promise: the milliseconds until that settled, or null while it has not. */
  settledIn?: number | null;
  /** It failed without the container knowing, so the tags that come `after` it went ahead. */
  hasFailedUnseen?: boolean;
  /** An error that came after the preview had answered it with nothing, and so may be the preview's doing. */
  doubt?: string;
  /** The part of it that runs on the relay could not be tried. */
  isUnchecked?: boolean;
  contacts?: Contact[];
  /** How many more contacts it made than are kept. */
  moreContacts?: number;
}

export interface Explanation {
  id: string;
  name: string;
  /** Its template or its module. */
  action: string;
  status: Status;
  /** The status in words, such as "Fired 2 times". */
  label: string;
  caveat?: Caveat;
  /** What stands between the tag and its next firing. It follows the tag's name in a sentence. */
  reason: Words;
  isOutsideDates: boolean;
  fired: number;
  sections: { title: string; checks: Check[] }[];
  /** Its latest completed rounds, oldest first. */
  outcomes: Outcome[];
  errors: string[];
  /** What its gallery template has logged, oldest first. */
  log: string[];
}

export interface StateChange {
  path: string;
  before: Plain;
  after: Plain;
}

/** One thing that happened on the page. */
export interface Entry {
  number: number;
  time: number;
  kind: "load" | "navigation" | "pageView" | "event" | "state" | "consent" | "interaction" | "error" | "change";
  name: string;
  /** A few words beside the name, such as the element that was clicked. */
  detail?: string;
  data?: Plain;
  changes?: StateChange[];
  /** A trigger that would hear it again, as a manifest writes it. */
  trigger?: Plain;
  /** The tag whose handler caused it. */
  by?: string;
  outcomes: Outcome[];
}

export type Decision = "granted" | "denied" | "undecided";

/** What tags read as `{{profile.…}}` and `{{visit.…}}`. */
export interface VisitorReport {
  profile: Record<string, Plain>;
  visit: Record<string, Plain>;
  /** Whether it has the consent that lets it outlast the page. */
  isStored: boolean;
  /** The values that the analyst has put in place of the real ones. */
  previewed?: GivenVisitor;
}

export interface Report {
  /** The manifest's name, and the environment that it was built for. */
  name: string;
  env: string;
  url: string;
  tags: Explanation[];
  /** The latest entries, oldest first. */
  timeline: Entry[];
  state: Plain;
  consent: Record<string, Decision>;
  /** Missing if the manifest keeps no profile. */
  visitor?: VisitorReport;
}
