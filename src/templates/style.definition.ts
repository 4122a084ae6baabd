import { z } from "zod";
import { text } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "style",
  summary: "Adds CSS for as long as the tag's URL rules match.",
  keys: z.object({ css: text.describe("The style sheet.") }),
  example: { css: ".promo { display: none }" },
});
