import type { SourceOf } from "../definitions/types.js";
import type { Feature } from "../engine/types.js";
import { followPlatform } from "./platform.js";
import { PRESUMED, type Reading, type Rule, standing } from "./readings.js";
import { compileRules, forAdvertising } from "./rules.js";
import type definition from "./shopify.definition.js";

type CustomerPrivacy = Record<string, (() => boolean) | undefined> & {
  /** For each kind `yes`, `no`, or the empty string before a choice. */
  currentVisitorConsent?(): Record<string, string>;
};
interface Globals {
  Shopify: {
    customerPrivacy?: CustomerPrivacy;
    loadFeatures?(features: { name: string; version: string }[], done: () => void): void;
  };
}

/** For each kind of processing, the API's method and the event's field that tell whether it is allowed. */
const KINDS: Record<string, [method: string, field: string]> = {
  analytics: ["analyticsProcessingAllowed", "analyticsAllowed"],
  marketing: ["marketingAllowed", "marketingAllowed"],
  preferences: ["preferencesProcessingAllowed", "preferencesAllowed"],
  sale_of_data: ["saleOfDataAllowed", "saleOfDataAllowed"],
};

export const followShopify =
  (rules: Rule[]): Feature =>
  (engine) => {
    followPlatform<Globals, Record<string, boolean>>(engine, rules, {
      events: ["visitorConsentCollected"],
      // A theme has the API only once something has asked for it.
      connect({ globals: { Shopify }, look }) {
        if (!Shopify?.customerPrivacy)
          Shopify?.loadFeatures?.([{ name: "consent-tracking-api", version: "0.1" }], look);
        return !!(Shopify?.customerPrivacy ?? Shopify?.loadFeatures);
      },
      read({ globals, event }) {
        const api = globals.Shopify?.customerPrivacy;
        const reading: Reading = (kind) => {
          if (kind === "necessary") return PRESUMED;
          const [method = "", field = ""] = KINDS[kind] ?? [];
          const answer = api?.currentVisitorConsent?.()?.[kind];
          return standing(api?.[method]?.() ?? event?.detail?.[field], answer ?? event);
        };
        return api || event ? [reading] : [];
      },
    });
  };

export const shopifyConsent: SourceOf<typeof definition> = {
  consentSource: "shopify",
  feature({ purposes }, context, needed) {
    const usual = {
      ...forAdvertising(["marketing", "sale_of_data"]),
      analytics_storage: "analytics",
      functionality_storage: "preferences",
      personalization_storage: "preferences",
      security_storage: "necessary",
    };
    return context.link(followShopify, compileRules(needed, usual, purposes));
  },
};
