import type { Measure } from "../../engine/health.js";
import type { Who } from "../protocol.js";
import type { Kind } from "./detect.js";

/** What the routes for health answer. docs/health.md describes it, and scripts rely on it. */

export interface Alert {
  id: string;
  env: string;
  tag: string;
  kind: Kind;
  /** For `missing`: the param that has lost its value. */
  param?: string;
  /** It in a sentence. */
  text: string;
  /** The hour in which it began, and the time at which it was found. */
  since: string;
  time: string;
  /** Firings for each page load, or the share of firings that failed or lacked the value. */
  before: number;
  after: number;
  /** The hash of the release that it began with, and of the one before that. */
  release?: string;
  rollbackTo?: string;
  /** `expected` is said by a person. The new rate is then the usual one. */
  state: "open" | "recovered" | "removed" | "expected";
  closedAt?: string;
  closedBy?: Who;
}

export interface TagHealth {
  id: string;
  name: string;
  totals: Record<Measure, number>;
  /** One number for each of `times`. */
  series: Record<Measure, number[]>;
  /** Firings that lacked a value, by param. */
  missing: Record<string, number>;
  lastFired?: string;
  /** Whether pages have reported for 30 days with this tag, and none has fired it. */
  isSilent: boolean;
}

export interface Health {
  /** The share of page loads that report. It is missing if the live release has no `health`. */
  sample?: number;
  /** The start of each step of the series, in seconds since 1970. */
  times: number[];
  /** The page loads that reported in each. */
  loads: number[];
  releases: { time: string; release: string }[];
  /** The live release's hash. */
  live?: string;
  /** Those of the live release. */
  tags: TagHealth[];
  /** Open ones first, and then the newest. */
  alerts: Alert[];
}

/** The days that can be asked for, each with the hours of one step. */
export const STEPS = { 1: 1, 7: 3, 30: 12, 90: 48 } as const;
export type Days = keyof typeof STEPS;
