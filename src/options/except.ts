import { at, type OptionType } from "../engine/compile/context.js";
import { compileCondition, compileOccurrence, isCondition } from "../engine/compile/triggers.js";
import { except } from "../engine/options/veto.js";
import type { Condition, Occurrence } from "../engine/types.js";

export const exceptOption: OptionType = {
  option: "except",
  veto(tag, context) {
    if (!tag.except?.length) return false;
    const occurrences: Occurrence[] = [];
    const conditions: Condition[] = [];
    tag.except.forEach((trigger, index) => {
      const here = at(context, "except", index);
      if (isCondition(here, trigger)) conditions.push(compileCondition(here, trigger));
      else occurrences.push(compileOccurrence(here, trigger));
    });
    return context.link(except, occurrences, conditions);
  },
};
