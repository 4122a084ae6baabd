import { hasBraces } from "../../manifest/placeholders.js";
import { Unsupported } from "../findings.js";
import { Settings } from "../settings.js";
import { latest } from "../variables/types.js";
import { layered, type TagType } from "./action.js";

const settingsTable = (settings: Settings, key: string): unknown => settings.table(key, "parameter", "parameterValue");
const namedValues = (settings: Settings, key: string): unknown => settings.table(key, "name", "value");

const eventSettings = (settings: Settings): unknown[] => [
  settings.text("eventSettingsVariable"),
  settingsTable(settings, "eventSettingsTable"),
];

/** A value that counts only while its box is ticked. */
function ifTicked(settings: Settings, box: string, key: string): string | undefined {
  settings.ignore(key);
  return settings.flag(box) ? settings.text(key) : undefined;
}

const googleTag: TagType = (settings) => ({
  template: "googleTag",
  params: {
    id: settings.essential("tagId"),
    config: layered(
      settings.text("configSettingsVariable"),
      settingsTable(settings, "configSettingsTable"),
      ...eventSettings(settings),
    ),
    userProperties: namedValues(settings, "userProperties"),
  },
});

/** The "GA4 Configuration" tag that came before the Google tag. */
const ga4Configuration: TagType = (settings) => ({
  template: "googleTag",
  params: {
    id: settings.essential("measurementId"),
    config: layered(namedValues(settings, "fieldsToSet"), {
      send_page_view: settings.flag("sendPageView", true) && undefined,
      server_container_url: ifTicked(settings, "enableSendToServerContainer", "serverContainerUrl"),
      user_data: ifTicked(settings, "enableEuid", "userDataVariable"),
    }),
    userProperties: namedValues(settings, "userProperties"),
  },
});

/** An older event tag names its configuration tag in place of an id. */
function measurementId(settings: Settings): string {
  const named = settings.raw("measurementId");
  const configuration = settings.variables.container.tag.find(({ name }) => name === named);
  if (settings.raw("measurementIdOverride") || !named || named === "none")
    return settings.essential("measurementIdOverride");
  if (!configuration && !named.startsWith("G-") && !hasBraces(named))
    throw new Unsupported(`its configuration tag "${named}" is not in the export`);
  if (!configuration) return settings.essential("measurementId");
  const other = new Settings(configuration.parameter, settings.variables);
  const id = other.essential(configuration.type === "googtag" ? "tagId" : "measurementId");
  settings.findings.absorb(other.findings);
  return id;
}

function ecommerceOf(settings: Settings): unknown {
  settings.ignore("getEcommerceDataFrom", "ecommerceMacroData");
  if (!settings.flag("sendEcommerceData")) return false;
  if (settings.raw("getEcommerceDataFrom") === "customObject") return settings.text("ecommerceMacroData") ?? false;
  return settings.variables.add("Latest ecommerce", latest("ecommerce"));
}

const ga4Event: TagType = (settings) => ({
  template: "ga4Event",
  params: {
    id: measurementId(settings),
    event: settings.essential("eventName"),
    ecommerce: ecommerceOf(settings),
    data: layered(...eventSettings(settings), namedValues(settings, "eventParameters")),
    userProperties: namedValues(settings, "userProperties"),
    userData: ifTicked(settings, "enhancedUserId", "userDataVariable"),
  },
});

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
    }),
    userData: ifTicked(settings, "enableEnhancedConversion", "cssProvidedEnhancedConversionValue"),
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
      event: dynamic("eventName") ?? "page_view",
      ecommerce: false,
      data: layered(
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
        }),
        userData: ifTicked(settings, "enhancedUserData", "userDataVariable"),
      },
    };
  };

export const GOOGLE_TYPES: Record<string, TagType> = {
  googtag: googleTag,
  gaawc: ga4Configuration,
  gaawe: ga4Event,
  awct: adsConversion,
  sp: adsRemarketing,
  gclidw: conversionLinker,
  flc: floodlight((settings) => {
    const counting = settings.raw("ordinalType");
    return counting === "UNIQUE" ? "unique" : counting === "SESSION" ? "per_session" : undefined;
  }),
  fls: floodlight((settings) => (settings.raw("countingMethod")?.startsWith("ITEM") ? "items_sold" : "transactions")),
};
