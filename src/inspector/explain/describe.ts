import { escapePattern, isPattern, isPresent, OPERATORS } from "../../manifest/match.js";
import type { Duration, Match } from "../../manifest/types.js";
import type { TriggerProbe } from "../probes.js";
import { showValue } from "./plain.js";
import { join, say, type Words } from "./words.js";

/** Triggers and filters in an analyst's words. */

const VERBS: Record<(typeof OPERATORS)[number], string> = {
  value: "be",
  equals: "be",
  contains: "contain",
  startsWith: "start with",
  endsWith: "end with",
  matches: "match",
  in: "be one of",
  gt: "be over",
  gte: "be at least",
  lt: "be under",
  lte: "be at most",
  exists: "have a value",
  selector: "be an element that matches",
};

const list = (values: unknown[]): Words =>
  join(
    values.map((value) => say`${showValue(value)}`),
    ", ",
  );

function describeOperator(name: (typeof OPERATORS)[number], operand: unknown): Words {
  if (name === "exists") return [operand ? VERBS.exists : "be missing"];
  if (name === "value" && operand === ".*") return [VERBS.exists];
  const isPatternText = typeof operand === "string" && /[*|\\[(?+^$]/.test(operand) && isPattern(operand);
  const isMatch =
    operand instanceof RegExp || (name === "value" && isPatternText && operand !== escapePattern(operand));
  return [`${isMatch ? VERBS.matches : VERBS[name]} `, ...list(name === "in" ? [operand].flat() : [operand])];
}

/** As in "to be `gold`". */
export function describeMatch(match: Match): Words {
  const parts = OPERATORS.filter((name) => isPresent(match[name])).map((name) => describeOperator(name, match[name]));
  const test = parts.length ? join(parts, " and to ") : [VERBS.exists];
  return [match.reverse ? "not to " : "to ", ...test, match.ignoreCase ? ", in any letter case" : ""];
}

export const describeValue = (value: unknown): Words => (isPresent(value) ? say`${showValue(value)}` : ["missing"]);

export const nameOfPlaceholder = (written = ""): Words => say`${written.replace(/^\{\{\s*([^{}]*?)\s*\}\}$/, "$1")}`;

const lasting = (duration: Duration): Words => [typeof duration === "number" ? `${duration}ms` : duration];

const STORES = { cookie: "the cookie", local: "the localStorage item", session: "the sessionStorage item" };

/** What a condition is about, or an occurrence as in "a click on `.buy`". */
export function describeSubject({ type, source }: TriggerProbe): Words {
  const { name, selector, element = "window", storage, depth, delay, interval, duration, percent, within } = source;
  const subjects: Record<string, () => Words> = {
    instantly: () => ["the tag becoming active"],
    datalayer: () => say`${name}`,
    variable: () => nameOfPlaceholder(name),
    persisted: () => say`${[storage ? STORES[storage] : "the cookie or stored item"]} ${name}`,
    event: () => say`the event ${name}`,
    domEvent: () => say`the DOM event ${name} on ${element}`,
    pageView: () => ["a page view"],
    click: () => (selector ? say`a click on ${selector}` : ["a click"]),
    submit: () => (selector ? say`a submit of ${selector}` : ["a form's submit"]),
    element: () => say`a new element ${selector}`,
    visible: () =>
      say`${[percent ? `${percent}% of ` : ""]}${selector} in view${duration ? say` for ${lasting(duration)}` : []}`,
    scroll: () => say`a scroll to ${list([depth].flat().map((each) => `${each}`.replace(/\d$/, "$&%")))}`,
    timer: () => say`a timer of ${lasting(delay ?? interval ?? 0)}`,
    error: () => ["an uncaught error"],
    anyOf: () => ["any of these"],
    sequence: () => say`these in order${within ? say`, within ${lasting(within)}` : []}`,
    custom: () => (name ? say`the trigger ${name}` : ["its own trigger"]),
  };
  return subjects[type]?.() ?? say`the trigger ${type}`;
}

export const describeDate = (time: number): string =>
  `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;
