import { z } from "zod";
import { isPlain } from "../data-layer/values.js";
import { count, date, duration, id, scalar, text, values } from "../definitions/keys.js";

/** The scenario format. docs/testing.md says what each key means. */

export const FORMAT_VERSION = 1;

const stored = z.record(z.string(), z.unknown());
const choices = z.record(z.string(), z.union([z.enum(["granted", "denied", "undecided"]), z.boolean()]));
const depth = z
  .union([z.number().min(0).max(100), z.string().regex(/^(\d+(\.\d+)?px|(100|\d\d?(\.\d+)?)%?)$/)])
  .meta({ title: "a percentage such as 75, or pixels such as 600px" });

const position = z
  .union([z.number().min(0).max(100), z.string().regex(/^\d+(\.\d+)? ?(ms|s|min|m|h)$/)])
  .meta({ title: "a percentage such as 75, or a time such as 30s" });

/** What the page and the visitor's browser hold. A file or a scenario starts with them, and any step can change them. */
const givens = {
  html: z.string(),
  title: z.string(),
  cookies: stored,
  storage: stored,
  sessionStorage: stored,
  variables: values,
  profile: values,
  visit: z
    .strictObject({ number: count, pages: count, landing: z.string(), source: z.string(), daysSinceLast: count })
    .partial(),
  time: date,
};

const actions = {
  open: text,
  push: z.unknown(),
  trigger: text,
  set: values,
  erase: z.array(text),
  consent: choices,
  navigate: text,
  click: text,
  submit: text,
  insert: text,
  see: text,
  scroll: depth,
  video: text,
  dispatch: text,
  error: text,
  wait: duration,
};

const details = {
  referrer: z.string(),
  state: values,
  queued: z.array(z.unknown()),
  readyState: z.enum(["loading", "interactive", "complete"]),
  gpc: z.boolean(),
  data: z.unknown(),
  dd: values,
  replace: z.boolean(),
  in: text,
  middle: z.boolean(),
  cancelled: z.boolean(),
  scripted: z.boolean(),
  percent: z.number().min(0).max(100),
  for: duration,
  direction: z.enum(["vertical", "horizontal"]),
  on: text,
  from: position,
  to: position,
  paused: z.boolean(),
  live: z.boolean(),
};

const checks = {
  expect: z.array(z.union([id, z.strictObject({ tag: id, params: values.optional() })])),
  only: z.boolean(),
  atLeastOnce: z.array(id),
  not: z.array(id),
  failed: z.array(id),
  counts: z.record(z.string(), count),
};

const step = z.strictObject({ ...actions, ...details, ...givens, ...checks, settle: z.boolean() }).partial();

const shared = {
  ...z.object({ ...givens, consent: choices }).partial().shape,
  stubs: z.record(z.string(), z.enum(["finishes", "fails", "hangs"])).optional(),
  ignore: z.array(id).optional(),
  snapshot: z.boolean().optional(),
};

export const scenarioKeys = z.strictObject({ name: text.optional(), ...shared, steps: z.array(step).min(1) });

export const fileKeys = z.strictObject({
  formatVersion: scalar.optional(),
  env: text.optional(),
  site: text.optional(),
  ...shared,
  scenarios: z.array(scenarioKeys.extend({ name: text })).min(1),
});

export type Step = z.infer<typeof step>;
export type Scenario = z.infer<typeof scenarioKeys>;
export type Settings = Omit<z.infer<typeof fileKeys>, "scenarios">;
export type Action = keyof typeof actions;

/** A file's settings with a scenario's own on top. Lists and sets of values add up. */
export function settingsOf(file: Settings, { name: _, steps: __, ...own }: Scenario): Settings {
  const merged = Object.entries(own).map(([key, value]) => {
    const under = file[key as keyof Settings];
    if (Array.isArray(under) && Array.isArray(value)) return [key, [...under, ...value]];
    return [key, isPlain(under) && isPlain(value) ? { ...under, ...value } : value];
  });
  return { ...file, ...Object.fromEntries(merged) };
}

export const ACTIONS = Object.keys(actions) as Action[];

/** The actions beside which each of these keys may stand. The last three are actions themselves when alone. */
export const BELONGS_TO: Partial<Record<keyof Step, Action[]>> = {
  referrer: ["open"],
  state: ["open"],
  queued: ["open"],
  readyState: ["open"],
  gpc: ["open"],
  data: ["trigger", "dispatch", "video"],
  dd: ["trigger"],
  replace: ["navigate"],
  in: ["click", "submit", "dispatch"],
  middle: ["click"],
  cancelled: ["submit"],
  scripted: ["submit"],
  percent: ["see"],
  for: ["see"],
  direction: ["scroll"],
  on: ["dispatch"],
  from: ["video"],
  to: ["video"],
  paused: ["video"],
  live: ["video"],
  consent: ["open"],
  erase: ["set", "trigger"],
  insert: ["see", "video"],
};

/** A step's actions, without those that only accompany another. A sound step has at most one. */
export const actionsOf = (step: Step): Action[] =>
  ACTIONS.filter((name) => step[name] !== undefined && !BELONGS_TO[name]?.some((main) => step[main] !== undefined));

export const hasCheck = (step: Step): boolean =>
  Object.keys(checks).some((name) => step[name as keyof Step] !== undefined);

export const tagOf = (expected: NonNullable<Step["expect"]>[number]): string =>
  String(typeof expected === "object" ? expected.tag : expected);

/** A step in a few words, such as "push purchase". */
export function labelOf(step: Step): string {
  const [action] = actionsOf(step);
  if (!action) return Object.keys(givens).find((name) => name in step) ?? "check";
  const value = step[action] as Record<string, unknown>;
  const named = typeof value !== "object" || Array.isArray(value) ? value : (value?.event ?? Object.keys(value ?? {}));
  const words = [named].flat().map((part) => (typeof part === "object" ? "…" : part));
  return `${action} ${words.join(", ")}`.replace(/\s+/g, " ").slice(0, 80);
}
