import { z } from "zod";
import { text } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

export default variable({
  name: "bucket",
  summary: "Puts each visitor in one of several groups, always the same one.",
  keys: z.object({
    buckets: z
      .union([z.array(text), z.record(z.string(), z.number().min(0))])
      .describe("Names with equal shares, or names with their weights."),
    input: text.optional().describe("The placeholder that identifies a visitor. Default: this browser."),
  }),
  example: { buckets: { control: 90, trial: 10 } },
  placeholderKeys: ["input"],
  isOutside: true,
});
