import type { GalleryTemplate } from "../../authoring/gallery/types.js";
import { offlineHost } from "../../relay/gallery/offline.js";
import { testOnlyApi } from "../../sandbox/common/test-only.js";
import { SERVER_APIS, serverChecks } from "../../sandbox/server/index.js";
import type { Stage } from "./stage.js";

/** The relay runs no client. Its scenarios can run all the same, since there is no request for these to answer. */
const ANSWERING =
  "claimRequest returnResponse runContainer setPixelResponse setResponseBody setResponseHeader setResponseStatus";
const CLIENT_APIS = Object.fromEntries(ANSWERING.split(" ").map((name) => [name, testOnlyApi]));

export const serverStage = ({ kind }: GalleryTemplate): Stage => ({
  apis: { ...SERVER_APIS, ...(kind === "client" && CLIENT_APIS) },
  checks: serverChecks,
  own: offlineHost(),
});
