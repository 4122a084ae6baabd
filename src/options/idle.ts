import { type OptionType, use } from "../engine/compile/context.js";
import { runsWhenIdle } from "../engine/options/idle.js";

export const idleOption: OptionType = {
  option: "idle",
  wait({ run }, context) {
    if (run !== "idle") return false;
    use(context, "idle");
    return runsWhenIdle;
  },
};
