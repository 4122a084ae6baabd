import { OPERATORS } from "../../manifest/match.js";
import { type Fields, fieldsOf, listOf, own } from "./plain.js";

/** A value inside a sentence. Its quotes and escapes keep it on one line and tell 1 from "1". */
export const quote = (value: unknown): string => JSON.stringify(value) ?? "nothing";

export const plural = (count: number, noun: string): string =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** For each operator: how it reads, and how it reads reversed. */
export const OPERATOR_WORDS: Record<(typeof OPERATORS)[number], [string, string]> = {
  value: ["is", "is not"],
  equals: ["is exactly", "is not exactly"],
  contains: ["contains", "does not contain"],
  startsWith: ["starts with", "does not start with"],
  endsWith: ["ends with", "does not end with"],
  matches: ["matches the pattern", "does not match the pattern"],
  in: ["is one of", "is none of"],
  gt: ["is more than", "is not more than"],
  gte: ["is at least", "is not at least"],
  lt: ["is less than", "is not less than"],
  lte: ["is at most", "is not at most"],
  exists: ["has a value", "has no value"],
  selector: ["matches the selector", "does not match the selector"],
};

function describeMatch(subject: unknown, match: Fields): string {
  const reversed = !!match.reverse;
  const tests = OPERATORS.filter((name) => match[name] !== undefined && match[name] !== null).map((name) => {
    if (name === "exists" || match.value === ".*") return OPERATOR_WORDS.exists[+(reversed === (match.exists ?? true))];
    const operand = name === "in" ? listOf(match.in).map(quote).join(", ") : quote(match[name]);
    return `${OPERATOR_WORDS[name][+reversed]} ${operand}`;
  });
  const words = tests.join(reversed ? " or " : " and ") || OPERATOR_WORDS.exists[+reversed];
  return `${subject || "…"} ${words}${match.ignoreCase ? " in any letter case" : ""}`;
}

const optional = (value: unknown, words: string): string => (value === undefined ? "" : words);
const time = (value: unknown): string => (typeof value === "number" ? `${value}ms` : String(value));
const happens = ({ reverse }: Fields): string => (reverse ? "has not happened" : "happens");
const inner = ({ triggers }: Fields): string[] => listOf(triggers).map(describeTrigger);
const STORES = { cookie: "the cookie", local: "the localStorage item", session: "the sessionStorage item" };

const TRIGGERS: Record<string, (trigger: Fields) => string> = {
  instantly: () => "the tag becomes active",
  pageview: () => "a page is viewed",
  error: () => "the page has an error",
  event: (trigger) => `the event ${quote(trigger.name ?? "")} ${happens(trigger)}`,
  domevent: (trigger) =>
    `the browser event ${quote(trigger.name ?? "")} ${happens(trigger)} on ${trigger.element ?? "window"}`,
  datalayer: (trigger) => describeMatch(trigger.name, trigger),
  variable: (trigger) => describeMatch(trigger.name, trigger),
  persisted: (trigger) =>
    describeMatch(`${own(STORES, String(trigger.storage)) ?? "the stored value"} ${trigger.name ?? "…"}`, trigger),
  click: ({ selector }) => `${selector ? quote(selector) : "anything"} is clicked`,
  submit: ({ selector }) => `${selector ? `the form ${quote(selector)}` : "a form"} is submitted`,
  element: ({ selector }) => `${quote(selector ?? "")} appears`,
  visible: ({ selector, percent, duration }) =>
    `${optional(percent, `${percent}% of `)}${quote(selector ?? "")} is in view${optional(duration, ` for ${time(duration)}`)}`,
  scroll: ({ depth, direction }) => {
    const depths = listOf(depth).map((each) => (typeof each === "number" ? `${each}%` : each));
    return `the page is scrolled${direction === "horizontal" ? " sideways" : ""}${optional(depth, ` to ${depths.join(", ")}`)}`;
  },
  timer: ({ delay, interval }) =>
    `${time(delay ?? interval ?? "…")} has passed${optional(interval, `, and then every ${time(interval)}`)}`,
  anyof: (trigger) => `either ${inner(trigger).join(" or ")}`,
  sequence: (trigger) =>
    `first ${inner(trigger).join(", then ")}${optional(trigger.within, ` within ${time(trigger.within)}`)}`,
};

/** A clause that can follow "when". */
export function describeTrigger(written: unknown): string {
  const trigger = fieldsOf(written);
  const { type, where, limit, params } = trigger;
  const describe = own(TRIGGERS, String(type).toLowerCase()) as (typeof TRIGGERS)[string] | undefined;
  const filters = listOf(where).map((filter) => describeMatch(fieldsOf(filter).variable, fieldsOf(filter)));
  return [
    describe?.(trigger) ?? `the trigger ${quote(type)} resolves${optional(params, ` with ${quote(params)}`)}`,
    filters.length ? ` where ${filters.join(" and ")}` : "",
    optional(limit, ` (at most ${plural(Number(limit), "time")} in a page view)`),
  ].join("");
}

export function describeUrlRule(rule: unknown): string {
  const { path, url, reverse } = fieldsOf(rule);
  return `${reverse ? "not on" : "on"} ${path === undefined ? `addresses that match ${quote(url)}` : `the path ${path}`}`;
}
