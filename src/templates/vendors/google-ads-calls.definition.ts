import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { adsId, layer, layers, scriptUrl } from "./keys.js";

export default template({
  name: "googleAdsCalls",
  group: "Vendors",
  summary: "Shows visitors from an ad a forwarding number of Google's, so that their calls count as conversions.",
  keys: z.object({
    id: adsId,
    label: text.describe("The conversion label."),
    number: text.describe("The phone number to replace, exactly as the page shows it."),
    config: layers("Further settings, such as `phone_conversion_css_class`."),
    url: scriptUrl,
    layer,
  }),
  example: { id: "AW-123456789", label: "AbC-dEf", number: "020 123 4567" },
});
