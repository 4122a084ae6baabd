import { read } from "../../data-layer/values.js";
import { demand, text } from "../run.js";
import type { IncomingRequest, ServerApi } from "./host.js";

/** The APIs that read a part of the request, which all stand under `read_request`. */

const whole =
  (part: string, readFrom: (request: IncomingRequest) => unknown): ServerApi =>
  (sandbox) =>
  () => {
    demand(sandbox, "read_request", part);
    return readFrom(sandbox.server.request);
  };

/** A repeated key gives an array. */
function parametersOf({ query }: IncomingRequest): Record<string, unknown> {
  const parameters = new URLSearchParams(query);
  const all = [...parameters.keys()].map((key) => [key, parameters.getAll(key)] as const);
  return Object.fromEntries(all.map(([key, values]) => [key, values.length > 1 ? values : values[0]]));
}

export const getRequestBodyApi = /* @__PURE__ */ whole("body", (request) => request.body());
export const getRequestPathApi = /* @__PURE__ */ whole("path", ({ path }) => path);
export const getRemoteAddressApi = /* @__PURE__ */ whole("remoteAddress", ({ ip }) => ip);
export const getRequestQueryStringApi = /* @__PURE__ */ whole("query", ({ query }) => query);
export const getRequestQueryParametersApi = /* @__PURE__ */ whole("query", parametersOf);

/** It tells nothing of a visitor, and needs no permission. */
export const getRequestMethodApi: ServerApi = (sandbox) => () => sandbox.server.request.method;

export const getRequestHeaderApi: ServerApi = (sandbox) => (name: unknown) => {
  const key = text(name).toLowerCase();
  demand(sandbox, "read_request", "header", key);
  return read(sandbox.server.request.headers, [key]);
};

export const getRequestQueryParameterApi: ServerApi = (sandbox) => (name: unknown) => {
  const key = text(name);
  demand(sandbox, "read_request", "query", key);
  return new URLSearchParams(sandbox.server.request.query).get(key) ?? undefined;
};
