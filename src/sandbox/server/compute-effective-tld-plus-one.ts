import { getDomain } from "tldts";
import type { ServerApi } from "./host.js";

export const computeEffectiveTldPlusOneApi: ServerApi = () => (address: unknown) => {
  if (address === undefined || address === null) return address;
  return (typeof address === "string" && getDomain(address, { allowPrivateDomains: true })) || "";
};
