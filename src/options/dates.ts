import { at, fail, type OptionType } from "../engine/compile/context.js";
import { between } from "../engine/options/veto.js";
import { parseDate } from "../manifest/time.js";

export const datesOption: OptionType = {
  option: "dates",
  veto(tag, context) {
    if (tag.from === undefined && tag.until === undefined) return false;
    const time = (key: "from" | "until", otherwise: number): number =>
      tag[key] === undefined
        ? otherwise
        : (parseDate(tag[key]) ??
          fail(at(context, key), `"${tag[key]}" is not a date. Write 2027-03-04 or 2027-03-04T09:00.`));
    return context.link(between, time("from", -Infinity), time("until", Infinity));
  },
};
