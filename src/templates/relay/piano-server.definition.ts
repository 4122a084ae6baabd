import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { PIANO_SITE } from "../vendors/ids.js";
import { layers, optionalText } from "../vendors/keys.js";

export default template({
  name: "pianoServer",
  group: "From a server",
  summary: "Sends an event to Piano Analytics, with the visitor's address and user agent.",
  keys: z.object({
    url: text.describe("The collection address, such as `https://abc.pa-cd.com/event`."),
    site: text.describe("The site's id."),
    event: optionalText("Default: the name of the occurrence, and `page.display` for a page view."),
    data: layers("The event's properties. A key may start with a type, as in `n:quantity`."),
    visitorId: optionalText("Default: the id in the cookie `_pcid`, `pa_vid` or `atuserid`, else `{{visitor.id}}`."),
  }),
  ids: { site: PIANO_SITE },
  example: { url: "https://abc.pa-cd.com/event", site: "123456", data: { page: "{{page.path}}" } },
});
