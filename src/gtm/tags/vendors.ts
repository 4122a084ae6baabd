import { hasBraces } from "../../manifest/placeholders.js";
import { metaEventName } from "../../templates/vendors/meta-events.js";
import type { GtmTemplate } from "../export.js";
import { compact } from "../names.js";
import type { Settings } from "../settings.js";
import { latest } from "../variables/types.js";
import { layered, type TagType } from "./action.js";

const UET_OPTIONS = {
  storeConvTrackCookies: true,
  navTimingApi: false,
  removeQueryFromUrls: false,
  enableAutoSpaTracking: false,
};

function uetEvent(settings: Settings): { event: string; data?: unknown } {
  const type = settings.raw("eventType") ?? "PAGE_LOAD";
  if (type === "PAGE_LOAD") return { event: "page_view" };
  if (type === "pageViewSpa") {
    return {
      event: "page_view",
      data: layered({ page_path: settings.text("p_page_path"), page_title: settings.text("p_page_title") }),
    };
  }
  if (type !== "CUSTOM" && type !== "VARIABLE_REVENUE")
    settings.findings.pause(`Its event type "${type}" has no counterpart.`);
  return {
    event: settings.text("customEventAction") ?? settings.text("eventAction") ?? "",
    data: layered(settings.table("customParamTable", "customParamName", "customParamValue"), {
      event_category: settings.text("eventCategory") ?? settings.text("p_event_category"),
      event_label: settings.text("eventLabel") ?? settings.text("p_event_label"),
      event_value: settings.text("eventValue") ?? settings.text("p_event_value"),
      revenue_value: settings.text("goalValue") ?? settings.text("p_revenue_value"),
      currency: settings.text("p_currency"),
    }),
  };
}

const microsoftUet: TagType = (settings) => {
  const queue = settings.known("uetqName");
  const changed = Object.entries(UET_OPTIONS).flatMap(([name, standard]) =>
    settings.flag(`c_${name}`, standard) === standard ? [] : [{ [name]: !standard }],
  );
  settings.ignore("c_consentInheritGtm", "c_consentUpdates");
  return {
    template: "microsoftUet",
    params: {
      id: settings.raw("tagId") && settings.essential("tagId"),
      ...uetEvent(settings),
      ecommerce: false,
      options: layered(...changed),
      queue: queue === "uetq" ? undefined : queue,
    },
  };
};

export const VENDOR_TYPES: Record<string, TagType> = {
  baut: microsoftUet,
  bzi: (settings) => ({ template: "linkedIn", params: { id: settings.essential("id") } }),
  hjtc: (settings) => ({ template: "hotjar", params: { id: settings.essential("hotjar_site_id") } }),
};

export const isFacebookPixel = ({ name, galleryReference }: GtmTemplate): boolean =>
  /FacebookPixel$/i.test(galleryReference?.repository ?? "") || /^(Facebook|Meta) Pixel$/i.test(name);

function metaEvent(settings: Settings): { event: string; mapEvent?: false } {
  const key = `${settings.raw("eventName") ?? "standard"}EventName`;
  settings.ignore("standardEventName", "customEventName", "variableEventName");
  const event = key === "standardEventName" && !settings.raw(key) ? "PageView" : settings.essential(key);
  return hasBraces(event) || metaEventName(event) !== event ? { event, mapEvent: false } : { event };
}

/** The gallery's template. Only its later versions pass on user data that comes after the pixel has started. */
export const facebookPixel =
  ({ templateData }: GtmTemplate): TagType =>
  (settings) => {
    const { findings, variables } = settings;
    const isOn = (key: string): boolean => settings.raw(key) !== "false" && !!settings.raw(key);
    const consent = settings.raw("consent") ?? "true";
    const hasEcommerce = settings.flag("useGA4Ecommerce");
    if (consent !== "true")
      findings.pause(`Its "Consent Granted" is ${consent}. Give the tag a "consent" in its place.`);
    if (settings.flag("enhancedEcommerce")) findings.pause("It reads Universal Analytics' Enhanced Ecommerce data.");
    if (hasEcommerce)
      findings.differs("GA4 ecommerce is mapped by Tagwright's rules, which send other fields than the template did.");
    settings.ignore("advancedMatchingList", "dpoCountry", "dpoState");

    const userData = settings.flag("advancedMatching", true)
      ? settings.table("advancedMatchingList", "name", "value")
      : undefined;
    const place = (key: string): number | undefined => Number(settings.known(key)) || undefined;
    return {
      template: "metaPixel",
      params: {
        pixelId: settings.essential("pixelId"),
        ...metaEvent(settings),
        ecommerce: hasEcommerce && variables.add("Latest ecommerce", latest("ecommerce")),
        data: layered(
          isOn("objectPropertiesFromVariable") && settings.text("objectPropertiesFromVariable"),
          settings.table("objectPropertyList", "name", "value"),
        ),
        userData,
        updateUserData: userData && !templateData?.includes("REINIT") ? false : undefined,
        eventId: settings.text("eventId"),
        autoConfig: settings.flag("disableAutoConfig") ? false : undefined,
        autoPageViews: !settings.flag("disablePushState") || undefined,
        limitedDataUse: settings.flag("dpoLDU")
          ? compact({ country: place("dpoCountry"), state: place("dpoState") })
          : undefined,
      },
    };
  };
