import { z } from "zod";
import { code, values } from "../definitions/keys.js";
import { variable } from "../definitions/types.js";

export default variable({
  name: "module",
  summary: "The result of a function of your own.",
  keys: z.object({
    module: code.describe("A module that default-exports a function of `{ event, page, params, dataLayer }`."),
    params: values.optional().describe("Values for the function. Placeholders are filled when it reads them."),
  }),
  example: { module: "./variables/margin.js", params: { items: "{{event.data.items}}" } },
  isOutside: true,
});
