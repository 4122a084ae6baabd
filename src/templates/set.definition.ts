import { z } from "zod";
import { duration, values } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "set",
  summary: "Writes values to the data layer's state.",
  keys: z.object({
    values: values.describe("Each state path with its value. A missing value leaves its path as it is."),
    persist: duration.optional().describe("For how long later pages start with these values."),
  }),
  example: { values: { "visit.source": "{{query.utm_source}}" }, persist: "30m" },
});
