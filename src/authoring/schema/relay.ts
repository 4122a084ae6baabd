import { z } from "zod";
import { isCondition, triggerDefinition } from "../../definitions/index.js";
import { duration, text } from "../../definitions/keys.js";
import { cannotOnRelay, JUDGES_ALONE, RAISE_IN_BROWSER } from "../../definitions/relay.js";
import type { Report } from "../../definitions/types.js";
import { isModulePath } from "../../engine/compile/context.js";
import type { Place } from "../../manifest/error.js";
import { isGalleryPath } from "../../manifest/formats.js";
import { escapePattern } from "../../manifest/match.js";
import { OPENING } from "../../manifest/placeholders.js";
import type { Manifest, Tag, Trigger } from "../../manifest/types.js";
import { filter, filterGroups } from "./triggers.js";

const limit = z
  .union([z.number().positive(), z.string().regex(RegExp(escapePattern(OPENING)))])
  .meta({ title: "a number above 0" });

const cookie = z
  .object({
    name: text.describe("Default: `tw_visitor`. The session's cookie adds `_session` to it."),
    consent: z.array(text).describe("The purposes that must all be granted. Default: `analytics_storage`."),
    lifetime: duration.describe("Counted from the visitor's latest event. Default: `395d`."),
    domain: text.describe("Default: the relay's host alone."),
  })
  .partial();

const dropRule = z
  .union([
    filter,
    z.object({
      where: z
        .array(z.union([filter, filterGroups.any, filterGroups.all]))
        .min(1)
        .describe("Filters that must all pass."),
    }),
  ])
  .meta({ title: "a filter, or several under `where`" });

/** The keys under the manifest's `relay`. */
export const relaySettings = z
  .object({
    url: text.describe("Where the container sends events. An address with no path means its `/collect`."),
    origins: z
      .array(text)
      .describe("The sites that may send events, as `https://shop.example` or `https://*.shop.example`."),
    key: text.describe("The `{{secret.NAME}}` that a back end sends as `Authorization: Bearer …`."),
    rateLimit: limit.describe("Requests a second from one client. Default: 100."),
    maxBytes: limit.describe("The largest request body. Default: 512000."),
    proxies: z.array(text).describe("Addresses and ranges, as `10.0.0.0/8`, whose `X-Forwarded-For` is believed."),
    bots: z.enum(["refuse", "allow"]).describe("What to do with a bot's requests. Default: `refuse`."),
    drop: z.array(dropRule).describe("An event that passes one of these rules reaches no tag."),
    hash: z.array(text).describe("Fields that are replaced by their SHA-256 before any tag sees them."),
    remove: z.array(text).describe("Fields that no tag sees."),
    templateLog: z.boolean().describe("Writes what gallery templates log, with visitors' data, to the relay's log."),
    cookie: z.union([z.literal(false), cookie]).describe("The visitor cookie, or `false` for none."),
  })
  .partial();

const isOccurrence = ({ type }: Trigger): boolean => !isCondition({ type });

/** Why a trigger cannot be judged by one event, if it cannot. */
function obstacleOf(trigger: Trigger, isInner: boolean): string | undefined {
  const refusal = triggerDefinition(trigger.type)?.refusedByRelay?.({ ...trigger });
  if (refusal) return refusal;
  if (isOccurrence(trigger)) return trigger.reverse ? cannotOnRelay("know what has not happened") : undefined;
  if (isInner) return `${JUDGES_ALONE}, and a condition is none. Move it out of the "anyOf".`;
}

function checkTriggers(triggers: Trigger[], place: Place, report: Report, isInner = false): void {
  triggers.forEach((trigger, index) => {
    const obstacle = obstacleOf(trigger, isInner);
    if (obstacle) report("error", [...place, index], obstacle);
    else checkTriggers(trigger.triggers ?? [], [...place, index, "triggers"], report, isOccurrence(trigger));
    trigger.where?.forEach(({ holds }, position) => {
      const here = [...place, index, "where", position, "holds"];
      if (holds)
        checkTriggers([holds], [], (severity, [, ...inside], text) => report(severity, [...here, ...inside], text));
    });
  });
}

function checkTag(tag: Tag, report: Report): void {
  const { triggers, except = [], firingAmount, after, template, consent } = tag;
  const [first, second] = triggers.filter((trigger) => isOccurrence(trigger) && !obstacleOf(trigger, false));
  checkTriggers(triggers, ["triggers"], report);
  checkTriggers(except, ["except"], report);
  if (second) {
    const mend = `For either of them, write { type: anyOf, triggers: […] }. For both: ${RAISE_IN_BROWSER.toLowerCase()}`;
    report(
      "error",
      ["triggers", triggers.indexOf(second)],
      `${JUDGES_ALONE}, and this tag needs two occurrences. ${mend}`,
    );
  } else if (!first && !triggers.some((trigger) => obstacleOf(trigger, false))) {
    report("error", ["triggers"], `${JUDGES_ALONE}, and this tag waits for none. Add an event, or { type: pageView }.`);
  }
  if (Number(firingAmount) > 0 && Number(firingAmount) < Infinity) {
    report(
      "error",
      ["firingAmount"],
      `${JUDGES_ALONE}, so it cannot count firings. Use "dedupe" to fire once for each value.`,
    );
  }
  if (after?.length) report("error", ["after"], `on the relay no tag waits for another. Take "after" out.`);
  if (template && !consent && !isGalleryPath(template) && (typeof template !== "string" || isModulePath(template))) {
    const problem = `the container cannot read the consent of a template that runs on the relay.`;
    report("error", ["template"], `${problem} Give the tag its "consent", or [] for none.`);
  }
}

/** The relay's own checks. Places start at the top of the manifest, and a tag with a wrong key is a hole in `tags`. */
export function checkRelay({ relay, tags }: Manifest, report: Report): void {
  const index = tags.findIndex((tag) => tag?.runOn === "relay");
  if (index < 0) return;
  tags.forEach((tag, at) => {
    if (tag?.runOn === "relay")
      checkTag(tag, (severity, place, text) => report(severity, ["tags", at, ...place], text));
  });
  if (!relay?.url && !relay?.key) {
    const mend = `Add "relay: { url: … }" for the container, or "relay: { key: … }" for a back end.`;
    report("warning", ["tags", index, "runOn"], `nothing sends events to the relay. ${mend}`);
  } else if (relay.url && !relay.url.startsWith("/") && !relay.origins?.length) {
    report(
      "warning",
      ["relay", "url"],
      `only pages on the relay's own host may send to it. List your sites in "origins".`,
    );
  }
}
