import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { ecommerce } from "./keys.js";

export default template({
  name: "matomo",
  group: "Vendors",
  summary: "Sends a page view, an event, a goal or an order to Matomo.",
  keys: z.object({
    url: text.describe("The address of `matomo.php`."),
    site: text.describe("The site's id."),
    category: text.optional().describe("An event's category. Default: `event`."),
    action: text.optional().describe("An event's action. Default: the name of the occurrence."),
    name: text.optional().describe("An event's name, or a page view's title."),
    value: z.number().optional().describe("An event's value, or a goal's revenue."),
    goal: text.optional().describe("The id of a goal to convert."),
    ecommerce,
    commands: z.array(z.array(z.unknown())).optional().describe("Calls to make first, such as `[[setUserId, 7]]`."),
    scriptUrl: text.optional().describe("The library's address. Default: `matomo.js`, beside `url`."),
  }),
  // Matomo's plug-in that hides the numbers of sites gives them letters.
  ids: { site: { noun: "the id of a Matomo site", pattern: /^[a-z\d]+$/i, example: "1" } },
  example: { url: "https://stats.example.com/matomo.php", site: "1" },
});
