/** What a template's definition tells the inspector of its vendor. It travels into a debug container, so it is plain data. */

/** The global through which a page speaks to a vendor's library. */
export interface VendorApi {
  /** Its name on the window, and then any other names of the same thing. */
  globals: string[];
  /** The template's param that gives it another name. */
  namedBy?: string;
  /**
   * - `function`: it is called, as in `fbq("track", …)`.
   * - `object`: it has these `methods`, or takes the same commands through `push`.
   * - `arguments`: it is an array, in which only a pushed `arguments` object is a command.
   */
  style: "function" | "object" | "arguments";
  methods?: string[];
  /** The method that gives another such object. */
  instances?: string;
  /** What people call it, where that is not its global's name. */
  shownAs?: string;
  /** For each command, the names of its arguments. An object with no name is listed field by field. */
  commands: Record<string, string[]>;
}

export interface Vendor {
  name: string;
  api?: VendorApi;
  /** A regular expression for the address of its library. */
  library?: string;
  /** Code for the preview to run in the library's place, where a page cannot go on without some part of it. */
  standIn?: string;
  /** A regular expression for the addresses that take its hits. */
  hits?: string;
  /** Readable names for the keys of hits and calls. A `*` in a key stands for one part, and comes back in the name. */
  keys?: Record<string, string>;
  /** A regular expression for the keys whose value packs several fields, as in `idA1~nmMug`. */
  packed?: string;
}

/** The name of the field that tells a vendor's hits and calls apart. */
export const EVENT_NAME = "Event name";
