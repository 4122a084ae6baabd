import { parseDate } from "../../manifest/time.js";
import type { Tag } from "../../manifest/types.js";
import { consentGate } from "../consent.js";
import { isAwaited, runsAfter } from "../options/after.js";
import { followsSession, oncePerKey, perPageView, perVisitor, readsKey } from "../options/counts.js";
import { runsWhenIdle } from "../options/idle.js";
import { between, except } from "../options/veto.js";
import { joinedIfWhole, toText } from "../text.js";
import type { Condition, Occurrence, Option } from "../types.js";
import { at, type Context, fail, use } from "./context.js";
import { isHole } from "./parts.js";
import { handOverOptions } from "./sides.js";
import { compileCondition, compileOccurrence, isCondition, needPageViews } from "./triggers.js";
import { partsOf } from "./values.js";

export function firingLimit(context: Context, { firingAmount }: Tag): number {
  const limit = /^infinity$/i.test(`${firingAmount ?? Infinity}`) ? Infinity : Number(firingAmount);
  if (limit >= 0) return limit;
  return fail(at(context, "firingAmount"), `"${firingAmount}" is not a count. Write a whole number, or Infinity.`);
}

function countOption(context: Context, tag: Tag): Option | false {
  const { link } = context;
  const limit = firingLimit(context, tag);
  const { per = "load" } = tag;
  if (per === "load") return false;
  if (per === "pageView") {
    needPageViews(context);
    return link(perPageView, limit);
  }
  if (per !== "session" && per !== "visitor") {
    fail(at(context, "per"), `unknown period "${per}". Write load, pageView, session or visitor.`);
  }
  use(context, "storage");
  if (per === "session" && tag.urls?.length) context.features.set(`session ${tag.id}`, link(followsSession, tag.id));
  return link(perVisitor, limit, per === "session");
}

function keyOption(context: Context, dedupe: string): Option {
  use(context, "storage");
  const parts = partsOf(context, dedupe).map((part) => (isHole(part) ? part.read : toText(part.known)));
  return context.link(readsKey, context.link(joinedIfWhole, parts));
}

function exceptOption(context: Context, tag: Tag): Option {
  const occurrences: Occurrence[] = [];
  const conditions: Condition[] = [];
  tag.except?.forEach((trigger, index) => {
    const here = at(context, "except", index);
    if (isCondition(here, trigger)) conditions.push(compileCondition(here, trigger));
    else occurrences.push(compileOccurrence(here, trigger));
  });
  return context.link(except, occurrences, conditions);
}

function datesOption(context: Context, tag: Tag): Option {
  const time = (key: "from" | "until", otherwise: number): number =>
    tag[key] === undefined
      ? otherwise
      : (parseDate(tag[key]) ??
        fail(at(context, key), `"${tag[key]}" is not a date. Write 2027-03-04 or 2027-03-04T09:00.`));
  return context.link(between, time("from", -Infinity), time("until", Infinity));
}

/** The stations that a firing passes, listed from the handler outwards: a firing meets the last one first. */
export function compileOptions(context: Context, tag: Tag, consent: Option | undefined, awaited: boolean): Option[] {
  const { link } = context;
  const gated = !!consent;
  const isIdle = tag.run === "idle";
  const after = tag.after?.map(String) ?? [];
  const hasDates = tag.from !== undefined || tag.until !== undefined;
  const vetoes = !!tag.except?.length;
  if (isIdle) use(context, "idle");

  const options: (Option | false)[] = [
    consent ?? false,
    awaited && isAwaited,
    countOption(context, tag),
    !!tag.dedupe && oncePerKey,
    gated && (isIdle || after.length > 0) && link(consentGate),
    isIdle && runsWhenIdle,
    after.length > 0 && link(runsAfter, after),
    gated && link(consentGate),
    !!tag.dedupe && keyOption(at(context, "dedupe"), tag.dedupe),
  ];
  const vetoing: (Option | false)[] = [
    vetoes && exceptOption(context, tag),
    hasDates && datesOption(context, tag),
    gated && (vetoes || hasDates) && link(consentGate, true),
  ];
  // A server has fired only the rounds that no veto dropped.
  return [...options, ...handOverOptions(context, tag), ...vetoing].filter((option) => option !== false);
}
