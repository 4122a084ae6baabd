import { z } from "zod";
import { id } from "../definitions/keys.js";
import { option } from "../definitions/types.js";
import { when } from "../manifest/words.js";

const neighbour = (failure: string) =>
  z.object({ id: id.describe("The other tag's id."), stopOnFailure: z.boolean().optional().describe(failure) });

export default option({
  name: "sequencing",
  keys: z.object({
    setupTag: neighbour("This tag does not fire if that one fails.").describe(
      "A tag that is fired, and waited for, each time before this one. Its own triggers and `except` do not count.",
    ),
    cleanupTag: neighbour("That tag does not fire if this one fails.").describe(
      "A tag that is fired in the same way each time that this one has ended.",
    ),
    oncePerEvent: z
      .boolean()
      .describe("With `false`, a setup or cleanup tag fires for each tag that names it. Default: once for an event."),
  }),
  words: {
    setupTag: ({ setupTag }) =>
      setupTag
        ? `first fires ${setupTag.id}${when(setupTag.stopOnFailure, ", which must succeed")}`
        : "has no setup tag",
    cleanupTag: ({ cleanupTag }) =>
      cleanupTag
        ? `then fires ${cleanupTag.id}${when(cleanupTag.stopOnFailure, ", if it has succeeded")}`
        : "has no cleanup tag",
    oncePerEvent: ({ oncePerEvent = true }) => `fires ${oncePerEvent ? "once" : "any number of times"} for one event`,
  },
});
