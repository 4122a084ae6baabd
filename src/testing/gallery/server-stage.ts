import { offlineHost } from "../../relay/gallery/offline.js";
import { SERVER_APIS, serverChecks } from "../../sandbox/server/index.js";
import type { Stage } from "./stage.js";

export const serverStage = (): Stage => ({ apis: SERVER_APIS, checks: serverChecks, own: offlineHost() });
