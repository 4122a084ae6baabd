import { z } from "zod";
import { text } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

export default variable({
  name: "data",
  summary: "A value in the data layer's state.",
  keys: z.object({ path: text.describe("A dotted path, such as `cart.total`.") }),
  example: { path: "cart.total", convert: "number", default: 0 },
  cases: ({ path }) => [{ gives: `{{data.${path}}}` }],
});
