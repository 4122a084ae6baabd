import type { Use } from "../../engine/compile/context.js";
import { PIANO_COOKIES } from "../vendors/piano-visitor.js";
import type definition from "./piano-server.definition.js";
import { type RelayTemplateOf, sentByRelay } from "./template.js";

export const pianoServerTemplate: RelayTemplateOf<typeof definition> = {
  template: "pianoServer",
  runOn: ["relay"],
  consent: ["analytics_storage"],
  required: ["url", "site"],
  addresses: { url: { kind: "endpoint" } },
  reads: () => [...PIANO_COOKIES.map((name): Use => `cookie:${name}`), "referrer", "forward:page.previous"],
  run: sentByRelay,
};
