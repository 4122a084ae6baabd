import { hasBraces } from "../../manifest/placeholders.js";
import { Unsupported } from "../findings.js";
import { Settings } from "../settings.js";
import { layered, type TagType } from "./action.js";
import { eventSettings, ifTicked, settingsTable, userDataOf } from "./google-settings.js";

const namedValues = (settings: Settings, key: string): unknown => settings.table(key, "name", "value");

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
  if (!settings.flag("sendEcommerceData")) return;
  return settings.raw("getEcommerceDataFrom") === "customObject" ? settings.text("ecommerceMacroData") : true;
}

const ga4Event: TagType = (settings) => ({
  template: "ga4Event",
  params: {
    id: measurementId(settings),
    event: settings.essential("eventName"),
    ecommerce: ecommerceOf(settings),
    data: layered(...eventSettings(settings), namedValues(settings, "eventParameters")),
    userProperties: namedValues(settings, "userProperties"),
    userData: userDataOf(settings, "userDataVariable", "enhancedUserId"),
  },
});

export const ANALYTICS_TYPES: Record<string, TagType> = {
  googtag: googleTag,
  gaawc: ga4Configuration,
  gaawe: ga4Event,
};
