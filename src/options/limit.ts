import { at, fail, type OptionType, use } from "../engine/compile/context.js";
import { firingLimit } from "../engine/compile/options.js";
import { needPageViews } from "../engine/compile/triggers.js";
import { followsSession, perPageView, perVisitor } from "../engine/options/counts.js";

export const limitOption: OptionType = {
  option: "limit",
  count(tag, context) {
    const { link } = context;
    const { per = "load" } = tag;
    const limit = firingLimit(context, tag);
    // The engine itself counts for a page load, and ends the tag's life at the limit.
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
  },
};
