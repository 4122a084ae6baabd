import type { ServerApi } from "./host.js";

export const computeEffectiveTldPlusOneApi: ServerApi =
  ({ server }) =>
  (address: unknown) => {
    if (address === undefined || address === null) return address;
    return (typeof address === "string" && server.domainOf(address)) || "";
  };
