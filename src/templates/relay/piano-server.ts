import type definition from "./piano-server.definition.js";
import { type RelayTemplateOf, sentByRelay } from "./template.js";

export const PIANO_COOKIE = "_pcid";

export const pianoServerTemplate: RelayTemplateOf<typeof definition> = {
  template: "pianoServer",
  runOn: ["relay"],
  consent: ["analytics_storage"],
  required: ["url", "site"],
  addresses: { url: { kind: "endpoint" } },
  reads: () => [`cookie:${PIANO_COOKIE}`, "referrer"],
  run: sentByRelay,
};
