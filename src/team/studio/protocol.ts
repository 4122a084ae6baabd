import type { Visit } from "../../studio/preview/protocol.js";
import type { Project } from "../../studio/protocol.js";
import type { Trial } from "../../studio/server/relay-trial.js";
import type { Checkout } from "../git/checkouts.js";

/** What the server and the children that hold its studios say to each other. */

/** A workspace's files at one commit. */
export interface Desk extends Checkout {
  commit: string;
  /** The modules and templates that its pages have open. The server keeps the list, since a child may be replaced. */
  sources: string[];
}

/** What a project holds beside its files. */
export interface Surroundings extends Pick<Project, "preview"> {
  /** The live container's address. */
  container: string;
}

/** An answer for the page. It is JSON already, since the server parses nothing of an editor's. */
export interface Answered {
  json: string;
  sources: string[];
}

export interface Built extends Answered {
  container?: { file: string; code: string; map: string };
  array?: Visit["array"];
}

export interface NewFile {
  path: string;
  bytes: Uint8Array;
}

/** A draft's `relay.mjs`, with the events to try on it. */
export interface PackedRelay extends Trial {
  text: string;
}

/** The studio shows, checks and previews a workspace as this environment has it. */
export const ENV = "production";
