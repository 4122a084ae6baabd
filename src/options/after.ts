import type { OptionType } from "../engine/compile/context.js";
import { runsAfter } from "../engine/options/after.js";

export const afterOption: OptionType = {
  option: "after",
  wait: ({ after }, { link }) => !!after?.length && link(runsAfter, after.map(String)),
};
