import { z } from "zod";
import { text } from "../../definitions/keys.js";
import { template } from "../../definitions/types.js";
import { layer, scriptUrl } from "./keys.js";

export default template({
  name: "gtm",
  group: "Vendors",
  summary: "Loads a Google Tag Manager container, for a gradual move.",
  keys: z.object({
    id: text.describe("The container's id, such as `GTM-ABC123`."),
    auth: text.optional().describe("An environment's `gtm_auth`."),
    preview: text.optional().describe("That environment's `gtm_preview`, such as `env-3`."),
    url: scriptUrl,
    layer,
  }),
  check({ params = {} }, report) {
    if (!params.auth === !params.preview) return;
    report("error", ["params"], `an environment needs both "auth" and "preview". Copy them from its snippet.`);
  },
  ids: {
    id: {
      noun: "the id of a Google Tag Manager container",
      pattern: /^GTM-[\w-]+$/,
      example: "GTM-ABC123",
      mark: /^GTM-/,
    },
  },
  raises: /^gtm\./,
  example: { id: "GTM-ABC123" },
});
