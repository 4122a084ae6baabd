export const ADVERTISING = ["ad_storage", "ad_user_data", "ad_personalization"];

/** Those of Google's consent mode, which vendors' templates pass on to their libraries though no tag may name them. */
export const USUAL_PURPOSES = [
  "ad_storage",
  "ad_user_data",
  "ad_personalization",
  "analytics_storage",
  "functionality_storage",
  "personalization_storage",
  "security_storage",
];
