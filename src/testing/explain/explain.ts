import {
  checkAfter,
  checkConsent,
  checkDates,
  checkExcept,
  checkLimit,
  checkTriggers,
  checkUrls,
  PERIODS,
} from "./checks.js";
import type { Attempt } from "./firings.js";
import { showValue } from "./plain.js";
import type { Recorder } from "./recorder.js";
import type { TagRecord } from "./records.js";
import type { Check, Explanation, Status } from "./types.js";
import { join, say, times, type Words } from "./words.js";

/** Why a tag fired or did not. The inspector and `tagwright test` both say it in these words. */

const unmet = (checks: Check[]): Words[] => checks.filter(({ ok }) => !ok).map(({ wanted }) => wanted);
const needs = (checks: Check[]): Words => join(unmet(checks), ", and ");
const waitsFor = (wanted: Words[]): Words => say`waits for ${join(wanted, ", and for ")}`;

const spent = ({ probe: { limit, per = "load" } }: TagRecord): Words =>
  limit ? [`has reached its limit: ${times(limit)} per ${PERIODS[per]}`] : say`never fires: its ${"firingAmount"} is 0`;

/** Why a completed round has not reached its handler. */
export function whyStopped(recorder: Recorder, tag: TagRecord, { station, firing, outcome }: Attempt): Words {
  switch (station) {
    case "consent":
      if (outcome.result === "held") return waitsFor(unmet(checkConsent(recorder, tag)));
      return say`was dropped: it needs ${needs(checkConsent(recorder, tag))}`;
    case "after":
      return waitsFor(unmet(checkAfter(recorder, tag)));
    case "idle":
      return ["waits for the next paint"];
    case "dedupe":
      return say`was skipped: it has already fired for ${showValue(firing.key)}, its ${"dedupe"} value`;
    case "except":
      return say`was vetoed by ${"except"}: it needs ${needs(checkExcept(recorder, tag, recorder.scopeOf(tag, firing.event)))}`;
    case "dates":
      return say`is outside its dates: it needs ${needs(checkDates(tag))}`;
    case "limit":
      return spent(tag);
  }
}

/** What the open round of an active tag lacks. */
export function whyNot(recorder: Recorder, tag: TagRecord): Words {
  const { triggers } = tag.probe;
  if (tag.run?.consent?.() === false) return waitsFor(unmet(checkConsent(recorder, tag)));
  const checks = checkTriggers(recorder, tag);
  const wanted = unmet(checks).filter((words) => words.length);
  if (wanted.length) return waitsFor(wanted);
  const conditions = checks.filter((_, index) => triggers[index]?.condition).map(({ subject }) => subject);
  return conditions.length
    ? say`waits for a change of ${join(conditions, " or ")}`
    : ["fires only as it becomes active"];
}

function whyInactive(recorder: Recorder, tag: TagRecord): Words | undefined {
  const { absent, urls } = tag.probe;
  if (absent === "paused") return ["is paused"];
  if (absent === "environment") return say`is not part of the environment ${recorder.probes.env}`;
  if (absent) return [`runs on the ${absent}, and not in the browser`];
  const dates = checkDates(tag);
  if (unmet(dates).length) return say`is outside its dates: it needs ${needs(dates)}`;

  const checks = checkUrls(recorder, tag);
  const excluding = checks.filter(({ ok }, index) => !ok && urls[index]?.source.reverse);
  const plain = checks.filter((_, index) => !urls[index]?.source.reverse);
  if (excluding.length) return say`is inactive here: it needs ${needs(excluding)}`;
  if (plain.length && !plain.some(({ ok }) => ok))
    return say`is inactive here: it needs ${join(unmet(plain), ", or ")}`;
}

function judge(recorder: Recorder, tag: TagRecord): [Status, Words] {
  const { pending, failure, fired, outcomes, heard } = tag;
  const waiting = [...pending].at(-1);
  const last = outcomes.at(-1);
  const inactive = whyInactive(recorder, tag);
  // A held firing outlives its page, but a round that would be judged again does not.
  if (waiting && (!inactive || waiting.firing.event)) {
    return [waiting.outcome.result === "held" ? "held" : "waiting", whyStopped(recorder, tag, waiting)];
  }
  if (inactive) return ["inactive", inactive];
  if (failure !== undefined) return ["failed", say`failed: ${failure}`];
  if (unmet(checkLimit(recorder, tag)).length) return ["spent", spent(tag)];
  const hasHeardSince = [...heard.values()].some(({ round }) => round === tag.rounds);
  const stopped = last?.result === "dropped" && !hasHeardSince ? last.reason : undefined;
  return [fired ? "fired" : "waiting", stopped ?? whyNot(recorder, tag)];
}

const LABELS = {
  inactive: "Inactive here",
  waiting: "Waiting",
  held: "Held for consent",
  spent: "Spent",
  failed: "Failed",
};

export function explain(recorder: Recorder, tag: TagRecord): Explanation {
  const { probe, fired, outcomes, errors } = tag;
  const [status, reason] = judge(recorder, tag);
  const sections = [
    { title: "Where", checks: checkUrls(recorder, tag) },
    { title: tag.rounds ? "Triggers, for the next firing" : "Triggers", checks: checkTriggers(recorder, tag) },
    { title: "Except", checks: checkExcept(recorder, tag) },
    { title: "Consent", checks: checkConsent(recorder, tag) },
    {
      title: "Order and limits",
      checks: [...checkAfter(recorder, tag), ...checkDates(tag), ...checkLimit(recorder, tag)],
    },
  ];
  return {
    id: probe.id,
    name: probe.name,
    action: probe.action,
    status,
    label: status === "fired" ? `Fired ${times(fired)}` : probe.absent === "paused" ? "Paused" : LABELS[status],
    reason,
    fired,
    sections: sections.filter(({ checks }) => checks.length),
    outcomes,
    errors,
  };
}
