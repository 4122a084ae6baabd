import { z } from "zod";
import { id } from "../definitions/keys.js";
import { option } from "../definitions/types.js";
import { sortedNames } from "../manifest/words.js";

export default option({
  name: "after",
  keys: z.object({ after: z.array(id).describe("Ids of tags that must have finished once before this one runs.") }),
  labels: { after: "Wait for tags" },
  words: { after: ({ after }) => `waits for ${sortedNames(after) || "no other tag"}` },
});
