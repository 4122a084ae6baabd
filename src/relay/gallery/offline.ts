import { SERVER_GUARDS } from "../../sandbox/server/guards.js";
import type { ServerSandbox } from "../../sandbox/server/host.js";
import { digest, domainOf, storageIn } from "./host.js";

/** A server for a template's own scenarios. It has an empty event, and what is sent from it is never answered. */
export const offlineHost = (): Pick<ServerSandbox, "server" | "guards"> => ({
  guards: SERVER_GUARDS,
  server: {
    event: {},
    request: { method: "GET", path: "/", query: "", headers: {}, cookies: {}, body: () => "" },
    send() {},
    setCookie() {},
    sendPixel: () => true,
    digest,
    domainOf,
    storage: storageIn().storage,
    whenEnded() {},
  },
});
