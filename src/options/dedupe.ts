import { at, type OptionType, use } from "../engine/compile/context.js";
import { isHole } from "../engine/compile/parts.js";
import { partsOf } from "../engine/compile/values.js";
import { oncePerKey, readsKey } from "../engine/options/counts.js";
import { joinedIfWhole, toText } from "../engine/text.js";

export const dedupeOption: OptionType = {
  option: "dedupe",
  note({ dedupe }, context) {
    if (!dedupe) return false;
    use(context, "storage");
    const parts = partsOf(at(context, "dedupe"), dedupe).map((part) => (isHole(part) ? part.read : toText(part.known)));
    return context.link(readsKey, context.link(joinedIfWhole, parts));
  },
  count: ({ dedupe }) => !!dedupe && oncePerKey,
};
