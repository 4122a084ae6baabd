import type { Settings } from "../settings.js";
import { layered, type TagType } from "./action.js";
import { eventSettings, ifTicked, userDataOf } from "./google-settings.js";

/** The settings that Ads and Floodlight tags share, where they differ from gtag's defaults. */
function adSettings(settings: Settings): object {
  const prefix = settings.text("conversionCookiePrefix");
  const restricted = settings.text("rdp");
  return {
    conversion_linker: settings.flag("enableConversionLinker", true) && undefined,
    conversion_cookie_prefix: prefix === "_gcl" ? undefined : prefix,
    restricted_data_processing: restricted === "false" ? undefined : restricted === "true" || restricted,
  };
}

/** Fields of the form, by their names in gtag. Some groups can be read from the data layer in place of the form. */
function reported(settings: Settings, box: string, fields: Record<string, string>, sourceKey?: string): object {
  const isInState = !!sourceKey && settings.raw(sourceKey) === "DATA_LAYER";
  settings.ignore(...Object.values(fields));
  const entries = settings.flag(box) ? Object.entries(fields) : [];
  return Object.fromEntries(entries.map(([name, key]) => [name, isInState ? `{{data.${name}}}` : settings.text(key)]));
}

const CART = {
  aw_merchant_id: "awMerchantId",
  aw_feed_country: "awFeedCountry",
  aw_feed_language: "awFeedLanguage",
  discount: "discount",
  items: "items",
};
const CUSTOMER = { new_customer: "awNewCustomer", customer_lifetime_value: "awCustomerLTV" };
const SHIPPING = {
  delivery_postal_code: "deliveryPostalCode",
  estimated_delivery_date: "estimatedDeliveryDate",
  country: "deliveryCountry",
  shipping: "shippingFee",
};

const adsConversion: TagType = (settings) => ({
  template: "googleAdsConversion",
  params: {
    id: settings.essential("conversionId"),
    label: settings.essential("conversionLabel"),
    ecommerce: false,
    data: layered(...eventSettings(settings), adSettings(settings), {
      value: settings.text("conversionValue"),
      currency: settings.text("currencyCode"),
      transaction_id: settings.text("orderId"),
      transport_url: settings.text("transportUrl"),
      ...reported(settings, "enableProductReporting", CART, "productReportingDataSource"),
      ...reported(settings, "enableNewCustomerReporting", CUSTOMER, "newCustomerReportingDataSource"),
      ...reported(settings, "enableShippingData", SHIPPING),
    }),
    userData:
      userDataOf(settings, "cssProvidedEnhancedConversionValue", "enableEnhancedConversion") ??
      userDataOf(settings, "enhancedConversionObject", "enableEnhancedConversions"),
  },
});

const adsUserData: TagType = (settings) => {
  const prefix = settings.text("conversionCookiePrefix");
  // Google's own tag makes no use of it.
  settings.ignore("enableConversionLinker");
  return {
    template: "googleAdsUserData",
    params: {
      id: settings.essential("conversionId"),
      userData: settings.text("userDataVariable"),
      data: layered(...eventSettings(settings), { cookie_prefix: prefix === "_gcl" ? undefined : prefix }),
    },
  };
};

const adsCalls: TagType = (settings) => ({
  template: "googleAdsCalls",
  params: {
    id: settings.essential("conversionId"),
    label: settings.essential("conversionLabel"),
    number: settings.essential("phoneConversionNumber"),
    config: layered(adSettings(settings)),
  },
});

const adsRemarketing: TagType = (settings) => {
  const format = settings.raw("customParamsFormat");
  const dynamic = (key: string): string | undefined => ifTicked(settings, "enableDynamicRemarketing", key);
  settings.ignore("dataLayerVariable", "customParams");
  return {
    template: "googleAdsRemarketing",
    params: {
      id: settings.essential("conversionId"),
      label: settings.text("conversionLabel"),
      event: dynamic("eventName"),
      ecommerce: false,
      data: layered(
        ...eventSettings(settings),
        format === "DATA_LAYER" && settings.text("dataLayerVariable"),
        format === "USER_SPECIFIED" && settings.table("customParams", "key", "value"),
        adSettings(settings),
        { value: dynamic("eventValue"), items: dynamic("eventItems"), user_id: settings.text("userId") },
      ),
    },
  };
};

const conversionLinker: TagType = (settings) => {
  const cookie = (key: string): string | undefined => ifTicked(settings, "enableCookieOverrides", key);
  settings.ignore("linkerDomains", "acceptIncoming", "formDecoration", "urlPosition");
  const linker = settings.flag("enableCrossDomain")
    ? {
        domains: settings.known("linkerDomains")?.split(/\s*,\s*/) ?? [],
        accept_incoming: settings.flag("acceptIncoming", true),
        decorate_forms: settings.flag("formDecoration"),
        url_position: settings.known("urlPosition") ?? "query",
      }
    : undefined;
  const urlPassthrough = settings.flag("enableUrlPassthrough") || undefined;
  if (
    (linker || urlPassthrough) &&
    !settings.variables.container.tag.some(({ type }) => /^(googtag|gaawc)$/.test(type))
  ) {
    settings.findings.differs("Links are decorated only on pages that have a Google tag, and the export has none.");
  }
  return {
    template: "conversionLinker",
    params: { prefix: cookie("cookiePrefix"), domain: cookie("domain"), path: cookie("path"), linker, urlPassthrough },
  };
};

function floodlightItems(settings: Settings): string | undefined {
  const source = settings.raw("dataSource");
  settings.ignore("productData");
  if (!settings.flag("enableProductReporting")) return;
  if (source === "DATA_LAYER") return "{{data.ecommerce.purchase.products}}";
  if (source === "JSON") return settings.text("productData");
  settings.findings.differs("Its products are given as one text, and are left out. Give them as a list, in `items`.");
}

const floodlight =
  (countingOf: (settings: Settings) => string | undefined): TagType =>
  (settings) => {
    // The numbers that keep a request out of caches are gtag's to make.
    settings.ignore("ordinalStandard", "ordinalUnique", "number");
    return {
      template: "floodlight",
      params: {
        id: settings.essential("advertiserId"),
        group: settings.essential("groupTag"),
        activity: settings.essential("activityTag"),
        counting: countingOf(settings),
        ecommerce: false,
        data: layered(settings.table("customVariable", "key", "value"), adSettings(settings), {
          allow_custom_scripts: settings.flag("useImageTag") ? false : undefined,
          session_id: settings.text("sessionId"),
          value: settings.text("revenue"),
          transaction_id: settings.text("orderId"),
          quantity: settings.text("quantity"),
          items: floodlightItems(settings),
          match_id: settings.text("matchIdVariable"),
          tran: settings.text("transactionVariable"),
          u: settings.text("userVariable"),
        }),
        userData: userDataOf(settings, "userDataVariable", "enhancedUserData"),
      },
    };
  };

export const ADS_TYPES: Record<string, TagType> = {
  awct: adsConversion,
  awud: adsUserData,
  awcc: adsCalls,
  sp: adsRemarketing,
  gclidw: conversionLinker,
  flc: floodlight((settings) => {
    const counting = settings.raw("ordinalType");
    return counting === "UNIQUE" ? "unique" : counting === "SESSION" ? "per_session" : undefined;
  }),
  fls: floodlight((settings) => (settings.raw("countingMethod")?.startsWith("ITEM") ? "items_sold" : "transactions")),
};
