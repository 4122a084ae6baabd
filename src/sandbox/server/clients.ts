import { demand } from "../run.js";
import type { ServerApi } from "./host.js";

/** At Google a client takes requests, makes events of them and answers. Here the relay does, and there is none. */

const forClients =
  (name: string): ServerApi =>
  () =>
  (): never => {
    throw Error(`${name} does a client's work, and the relay reads and answers its requests itself`);
  };

export const claimRequestApi = /* @__PURE__ */ forClients("claimRequest");
export const extractEventsFromMpv1Api = /* @__PURE__ */ forClients("extractEventsFromMpv1");
export const extractEventsFromMpv2Api = /* @__PURE__ */ forClients("extractEventsFromMpv2");
export const returnResponseApi = /* @__PURE__ */ forClients("returnResponse");
export const runContainerApi = /* @__PURE__ */ forClients("runContainer");
export const setPixelResponseApi = /* @__PURE__ */ forClients("setPixelResponse");
export const setResponseBodyApi = /* @__PURE__ */ forClients("setResponseBody");
export const setResponseHeaderApi = /* @__PURE__ */ forClients("setResponseHeader");
export const setResponseStatusApi = /* @__PURE__ */ forClients("setResponseStatus");

/** No request is in Google's Measurement Protocol, and no client listens. */
export const neverSoApi: ServerApi = () => () => false;

/** No message goes between tags, since each is delivered alone. */
export const messageApi: ServerApi = (sandbox) => () => demand(sandbox, "use_message");

export const getClientNameApi: ServerApi = (sandbox) => () => {
  demand(sandbox, "read_container_data");
  return "Tagwright";
};
