import { z } from "zod";
import { text, values } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "jsonLd",
  label: "JSON-LD",
  summary: "Adds structured data for search engines, for as long as the tag's URL rules match.",
  keys: z.object({
    data: z.union([values, z.array(values), text]).describe("The data, as keys and values or as JSON text."),
  }),
  example: { data: { "@context": "https://schema.org", "@type": "Product", name: "{{data.product.name}}" } },
});
