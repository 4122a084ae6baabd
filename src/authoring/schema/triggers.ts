import { z } from "zod";
import type { TriggerDefinition } from "./definition.js";
import { count, duration, id, member, pattern, scalar, text, values } from "./values.js";

const bound = z.union([z.number(), text]).meta({ title: "a number" });

export const operators = z
  .object({
    value: z.unknown().describe("Equals this text, or matches the whole of it as a regular expression."),
    equals: z.unknown().describe("Equals this value, and is never read as a pattern."),
    contains: scalar.describe("Contains this text."),
    startsWith: id.describe("Starts with this text."),
    endsWith: id.describe("Ends with this text."),
    matches: pattern.describe("This regular expression is found somewhere in it."),
    in: z.array(z.unknown()).describe("Equals one of these."),
    gt: bound.describe("Is greater than this."),
    gte: bound.describe("Is at least this."),
    lt: bound.describe("Is less than this."),
    lte: bound.describe("Is at most this."),
    exists: z.boolean().describe("Is present (`true`), or is missing or null (`false`)."),
    selector: text.describe("Is an element that matches this CSS selector."),
    ignoreCase: z.boolean().describe("Compares text in any letter case."),
  })
  .partial();

export const filter = z
  .object({
    variable: text.describe("The placeholder to test, such as `{{event.data.value}}`."),
    ...operators.shape,
    reverse: z.boolean().optional().describe("Passes when the test does not."),
  })
  .meta({ title: "a filter" });

/** The keys of every trigger, beside its `type`. */
export const triggerKeys = z
  .object({
    id: id.describe("A label of your own. It has no effect."),
    reverse: z.boolean().describe("A condition holds when it does not match. An occurrence: it has not happened."),
  })
  .partial();

/** The keys of every occurrence. */
export const occurrenceKeys = z.object({
  where: z.array(filter).optional().describe("Filters that must all pass at the moment of the occurrence."),
});

const selector = text.describe("A CSS selector.");
const limit = count.optional().describe("Most occurrences in one page view.");
const children = z.array(member("trigger")).min(1);
const depth = z.union([z.number(), text]);

export const TRIGGERS: TriggerDefinition[] = [
  {
    name: "pageView",
    kind: "occurrence",
    summary: "The page loads, returns from the back-forward cache, or moves to a new path or query.",
    details: "A change of the hash counts only with the manifest's `hashRouting`.",
    keys: z.object({}),
    example: {},
  },
  {
    name: "event",
    kind: "occurrence",
    summary: "The site raises an event, with `dataLayer.push({ event })` or `_ddm.trigger`.",
    keys: z.object({ name: text.describe("The event's name. `shop.*` is one more segment, and `shop.**` any.") }),
    example: { name: "purchase", where: [{ variable: "{{event.data.value}}", gt: 0 }] },
  },
  {
    name: "instantly",
    kind: "occurrence",
    summary: "The tag becomes active.",
    details: "It completes the tag's first round alone, whatever the other triggers say. Later rounds need those.",
    keys: z.object({}),
    example: {},
  },
  {
    name: "datalayer",
    kind: "condition",
    summary: "A value in the data layer's state matches.",
    keys: z.object({ name: text.describe("A dotted path in the state, such as `user.id`.") }),
    example: { name: "user.tier", value: "gold" },
  },
  {
    name: "persisted",
    kind: "condition",
    summary: "A cookie or a stored item matches.",
    details: "A change is noticed within a second.",
    keys: z.object({
      name: text.describe("The name of the cookie or item."),
      storage: z
        .enum(["cookie", "local", "session"])
        .optional()
        .describe("Where to look. Default: the cookie, else localStorage."),
    }),
    example: { name: "member", value: "yes" },
  },
  {
    name: "variable",
    kind: "condition",
    summary: "A placeholder's value matches.",
    keys: z.object({ name: text.describe("The placeholder, such as `{{query.utm_source}}`.") }),
    example: { name: "{{query.utm_source}}", equals: "newsletter" },
  },
  {
    name: "click",
    kind: "occurrence",
    summary: "The visitor clicks on or inside an element.",
    details: "`{{element.text}}` and the other `element` placeholders describe the element that matched.",
    keys: z.object({ selector: selector.optional().describe("A CSS selector. Default: any element.") }),
    example: { selector: "a.download" },
  },
  {
    name: "submit",
    kind: "occurrence",
    summary: "A form is submitted.",
    details: "`{{event.data.cancelled}}` is true when the site cancelled it.",
    keys: z.object({ selector: selector.optional().describe("A CSS selector. Default: any form.") }),
    example: { selector: "#newsletter" },
  },
  {
    name: "domEvent",
    kind: "occurrence",
    summary: "A DOM event reaches the window, the document or an element.",
    details: "`load` and `DOMContentLoaded` count even if they are already past.",
    keys: z.object({
      name: text.describe("The DOM event, such as `load`."),
      element: z.string().optional().describe("`window` (the default), `document`, or an element's id."),
    }),
    example: { name: "play", element: "intro-video" },
  },
  {
    name: "element",
    kind: "occurrence",
    summary: "An element appears in the page.",
    keys: z.object({ selector, limit }),
    example: { selector: ".form-error" },
  },
  {
    name: "visible",
    kind: "occurrence",
    summary: "An element comes into view, once for each element and page view.",
    keys: z.object({
      selector,
      percent: z.number().min(0).max(100).optional().describe("How much of it must be in view. Default: any of it."),
      duration: duration.optional().describe("How long it must stay in view."),
      limit,
    }),
    example: { selector: ".banner", percent: 50, duration: "1s" },
  },
  {
    name: "scroll",
    kind: "occurrence",
    summary: "The visitor reaches a depth, once for each depth and page view.",
    details: "`{{event.data.depth}}` is the depth that was reached.",
    keys: z.object({
      depth: z.union([depth, z.array(depth)]).describe("Percentages of the page, or pixels as `600px`."),
      direction: z.enum(["vertical", "horizontal"]).optional().describe("Default: `vertical`."),
    }),
    example: { depth: [25, 50, 75] },
  },
  {
    name: "timer",
    kind: "occurrence",
    summary: "Time passes in a page view.",
    details: "It has `{{event.data.count}}` and `{{event.data.elapsed}}`, in milliseconds.",
    keys: z.object({
      delay: duration.optional().describe("The time until it first occurs. Default: the `interval`."),
      interval: duration.optional().describe("The time between repeats. Default: it does not repeat."),
      limit,
    }),
    example: { interval: "30s", limit: 4 },
  },
  {
    name: "error",
    kind: "occurrence",
    summary: "The page has an uncaught error or an unhandled rejection.",
    details: "`{{event.data.message}}` is its message; there are also `url`, `line`, `column` and `stack`.",
    keys: z.object({}),
    example: {},
  },
  {
    name: "anyOf",
    kind: "occurrence",
    summary: "One of several triggers resolves.",
    keys: z.object({ triggers: children.describe("The alternatives.") }),
    example: { triggers: ["login", "sign_up"].map((name) => ({ type: "event", name })) },
  },
  {
    name: "sequence",
    kind: "occurrence",
    summary: "Several triggers resolve in order.",
    keys: z.object({
      triggers: children.describe("The steps, in order."),
      within: duration.optional().describe("Most time from the first step to the last."),
    }),
    example: { triggers: ["view_item", "add_to_cart"].map((name) => ({ type: "event", name })), within: "5m" },
  },
];

/** A trigger whose `type` is the path of a module, or a `defineTrigger` result. */
export const OWN_TRIGGER: TriggerDefinition = {
  name: "./triggers/rage-click.js",
  kind: "occurrence",
  summary: "A trigger of your own: the path of a module that default-exports a `defineTrigger` result.",
  keys: z.object({
    params: values.optional().describe("The generator's argument, as written."),
    uses: z.array(text).optional().describe("The built-in types that it yields, so a container leaves out the rest."),
  }),
  example: { params: { clicks: 3 }, uses: ["click"] },
};
