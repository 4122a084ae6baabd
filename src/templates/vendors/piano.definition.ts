import { z } from "zod";
import { isPlain } from "../../data-layer/values.js";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { EVENT_NAME } from "../../definitions/vendors.js";
import { hasBraces } from "../../manifest/placeholders.js";
import { PIANO_SITE } from "./ids.js";
import { layers } from "./keys.js";
import { pianoProperties } from "./piano-properties.js";

/** Properties in which each placeholder has a value that suits every type. */
const withAnyValues = (properties: object): object =>
  JSON.parse(JSON.stringify(properties, (_, value) => (typeof value === "string" && hasBraces(value) ? 1 : value)));

export default template({
  name: "piano",
  group: "Vendors",
  summary: "Sends an event straight to Piano Analytics' collection API, with no library.",
  details: "A key may start with a type: `s:`, `n:`, `f:`, `b:`, `d:`, `a:s:`, `a:n:` or `a:f:`.",
  keys: z.object({
    url: text.describe("The collection address, such as `https://abc.pa-cd.com/event`."),
    site: text.describe("The site's id."),
    event: z
      .union([z.literal(false), text])
      .optional()
      .describe("`false` sends nothing yet. Default: the name of the occurrence, and `page.display` for a page view."),
    data: layers("Properties for this event, or with `event: false` for the next."),
    persistent: layers("Properties for this event and all later ones of the page load."),
    visitorId: text
      .optional()
      .describe("Default: the id in the cookie `_pcid`, `pa_vid` or `atuserid`, or else a new one."),
    cookieDomain: text.optional().describe("The domain of `_pcid`. Default: the widest that the browser accepts."),
  }),
  check({ params = {} }, report) {
    for (const key of ["data", "persistent"]) {
      const mend =
        "Use a-z, 0-9 and _, start with a letter and not with m_ or visit_, and give a value of the key's type.";
      const refuse = (problem: string): void => report("error", ["params", key], `${problem}. ${mend}`);
      for (const given of [params[key]].flat().filter(isPlain)) pianoProperties(withAnyValues(given), refuse);
    }
  },
  ids: { site: PIANO_SITE },
  sending: (data) => ({ data }),
  example: { url: "https://abc.pa-cd.com/event", site: "123456", data: { page: "{{page.title}}" } },
  vendor: {
    name: "Piano Analytics",
    hits: "/event\\?(.*&)?s=\\d",
    keys: { s: "Site id", idclient: "Visitor id", "events.*.name": EVENT_NAME },
  },
});
