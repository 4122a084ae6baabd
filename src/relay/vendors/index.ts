import { ga4Server } from "./ga4.js";
import { metaCapi } from "./meta.js";
import { pianoServer } from "./piano.js";
import type { Vendor } from "./vendor.js";
import { webhook } from "./webhook.js";

/** By the name of their template. */
export const VENDORS: Record<string, Vendor> = { ga4Server, metaCapi, pianoServer, webhook };
