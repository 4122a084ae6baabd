import { z } from "zod";
import { text } from "../definitions/keys.js";
import { option } from "../definitions/types.js";
import { say } from "../manifest/words.js";

export default option({
  name: "slot",
  keys: z.object({
    slot: text.describe("The one of the manifest's `slots` in which an `html` tag or a handler shows."),
  }),
  words: {
    slot: ({ slot }) => (slot === undefined ? "asks for no slot" : `shows in the slot ${JSON.stringify(slot)}`),
  },
  stopped: ({ slot }) => say`waits for the element of the slot ${slot}, which is not on the page`,
});
