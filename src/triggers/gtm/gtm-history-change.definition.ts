import { z } from "zod";
import { trigger } from "../../definitions/types.js";
import { raises } from "./keys.js";

export default trigger({
  name: "gtmHistoryChange",
  summary:
    "Google's History Change: the site calls `pushState` or `replaceState`, or the visitor goes back or to a hash.",
  details: raises(
    "gtm.historyChange",
    "`gtm.historyChangeSource`, and the old and new of each in `gtm.newUrl`, `gtm.newUrlFragment` and `gtm.newHistoryState`",
  ),
  keys: z.object({}),
  example: {},
  eventName: () => "gtm.historyChange",
  subject: () => ["a change of the history"],
  clause: () => ["the history changes"],
  watching: () => ({ from: "dataLayer" }),
});
