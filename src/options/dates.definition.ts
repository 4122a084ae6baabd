import { z } from "zod";
import { date } from "../definitions/keys.js";
import { option } from "../definitions/types.js";

export default option({
  name: "dates",
  keys: z.object({
    from: date.describe("The tag fires from this moment. A date without a zone is UTC."),
    until: date.describe("The tag fires until this moment. A date without a zone is UTC."),
  }),
  words: {
    from: ({ from }) => (from === undefined ? "has no start date" : `starts on ${from}`),
    until: ({ until }) => (until === undefined ? "has no end date" : `ends on ${until}`),
  },
  dependsOnTime: ({ from, until }) => (from ?? until) !== undefined,
});
