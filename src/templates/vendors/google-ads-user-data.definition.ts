import { z } from "zod";
import { template } from "../../definitions/types.js";
import { adsId, googleUserData, layer, layers, scriptUrl } from "./keys.js";

export default template({
  name: "googleAdsUserData",
  group: "Vendors",
  summary: "Gives Google Ads a visitor's details, such as those of a form, for enhanced conversions.",
  keys: z.object({
    id: adsId,
    userData: googleUserData,
    data: layers("Further params of the event, such as `cookie_prefix`."),
    url: scriptUrl,
    layer,
  }),
  example: { id: "AW-123456789", userData: { email: "{{event.data.email}}" } },
});
