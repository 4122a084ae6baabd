import { z } from "zod";
import { text } from "../definitions/keys.js";
import { template } from "../definitions/types.js";

export default template({
  name: "request",
  summary: "Sends JSON in a way that outlives the page.",
  keys: z.object({
    url: text.describe("The address. Placeholders in it are encoded for their place."),
    body: z.unknown().optional().describe("What to send, as keys and values or as JSON text."),
    method: text.optional().describe("Default: `POST`."),
    headers: z
      .record(z.string(), z.string())
      .optional()
      .describe("Request headers. With them, the receiver must allow CORS."),
  }),
  sending: (body) => ({ body }),
  example: { url: "https://t.example.com/events", body: { event: "{{event.name}}", path: "{{page.path}}" } },
  onRelay: (params) => ({ template: "webhook", params: { body: {}, ...params } }),
});
