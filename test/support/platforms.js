import { argumentsOf } from "./stage.js";

/**
 * Stand-ins for consent platforms. Each has one function for each of its signals, which shows a visitor's state on a
 * stage's page. `unasked` is a visitor in a region that needs no consent, and `extra` a category of the site's own.
 */
export const STATES = {
  new: { chosen: false, stats: false, ads: false, extra: false },
  unasked: { chosen: false, stats: true, ads: true, extra: true, unasked: true },
  accepted: { chosen: true, stats: true, ads: true, extra: true },
  partly: { chosen: true, stats: true, ads: false, extra: false },
  extraOnly: { chosen: true, stats: false, ads: false, extra: true },
  refused: { chosen: true, stats: false, ads: false, extra: false },
};

const raise = ({ window }, type, detail) => window.dispatchEvent(new CustomEvent(type, { detail }));
const push = ({ window }, message) => {
  window.dataLayer ??= [];
  window.dataLayer.push(message);
};
const keysWith = (flags, wanted = true) => Object.keys(flags).filter((key) => flags[key] === wanted);
const pairs = (flags, yes, no) => Object.entries(flags).map(([key, isOn]) => `${key}:${isOn ? yes : no}`);
const json = (value) => encodeURIComponent(JSON.stringify(value));

/** What a platform with Consent Mode switched on sends at each load, before a choice too. */
function tellGoogle(page, { stats, ads }) {
  const word = (isOn) => (isOn ? "granted" : "denied");
  push(page, argumentsOf("consent", "update", { analytics_storage: word(stats), ad_storage: word(ads) }));
}

/** An IAB function, which calls its listeners now and at each later state. */
function iabApi({ window }, name, data) {
  window[name] ??= Object.assign(
    (command, ...args) => {
      const hear = args.find((arg) => typeof arg === "function");
      if (command === "addEventListener") window[name].listeners.push(hear) && hear(window[name].data, true);
    },
    { listeners: [] },
  );
  window[name].data = data;
  for (const hear of window[name].listeners) hear(data, true);
}

const groups = ({ stats, ads, extra }) => ({ C0001: true, C0002: stats, C0004: ads, C0007: extra });
const cookiebot = ({ stats, ads, extra }) => ({
  necessary: true,
  preferences: extra,
  statistics: stats,
  marketing: ads,
});
const cookieyes = ({ stats, ads, extra }) => ({ necessary: true, analytics: stats, advertisement: ads, other: extra });
const complianz = ({ stats, ads, extra }) => ({
  functional: true,
  statistics: stats,
  marketing: ads,
  preferences: extra,
});
const klaro = ({ stats, ads, extra }) => ({ session: true, matomo: stats, "google-ads": ads, poll: extra });
const didomi = ({ stats, ads, extra }) => ({
  cookies: stats || ads,
  measure_content_performance: stats,
  measure_ad_performance: ads,
  "poll-Ab12": extra,
});
const didomiLists = (state) => ({
  enabled: state.chosen ? keysWith(didomi(state)) : [],
  disabled: state.chosen ? keysWith(didomi(state), false) : [],
});
const didomiState = (state) => ({
  didomiRegulationName: state.unasked ? "none" : "gdpr",
  didomiPurposesConsent: `${didomiLists(state).enabled},`,
  didomiPurposesConsentDenied: `${didomiLists(state).disabled},`,
  didomiPurposesConsentUnknown: state.chosen ? "" : `${Object.keys(didomi(state))},`,
});
const services = ({ stats, ads, extra }) => [
  ["a", "Usercentrics", "essential", true],
  ["b", "Google Analytics 4", "functional", stats],
  ["c", "Pinterest", "marketing", ads],
  ["d", "Poll", "customCategory-1", extra],
];
const ucType = ({ chosen }) => (chosen ? "explicit" : "implicit");
const ucDetails = (state) => ({
  consent: { type: ucType(state).toUpperCase(), required: !state.chosen && !state.unasked },
  services: Object.fromEntries(
    services(state).map(([id, name, category, given]) => [id, { name, category, consent: { given } }]),
  ),
});
const ucStatus = (page, state) =>
  push(page, {
    event: "consent_status",
    type: ucType(state),
    ...Object.fromEntries(services(state).map(([, name, , status]) => [name, status])),
    ucCategory: Object.fromEntries(services(state).map(([, , category, status]) => [category, status])),
  });
const shopify = ({ stats, ads, extra }) => ({
  analytics: stats,
  marketing: ads,
  preferences: extra,
  sale_of_data: ads,
});

/**
 * - `extra` is what `purposes` names for the site's own category.
 * - `signals` are given in this order. `alone` lists those that are enough by themselves.
 * - `cannot` lists, for a signal alone or for `all`, the states that it has no way to show.
 */
export const PLATFORMS = {
  onetrust: {
    extra: "C0007",
    signals: {
      cookie({ cookies }, state) {
        const fields = { interactionCount: Number(state.chosen), groups: pairs(groups(state), 1, 0) };
        cookies.OptanonConsent = `${new URLSearchParams(fields)}`;
        if (state.chosen) cookies.OptanonAlertBoxClosed = "2027-03-04T12:00:00.000Z";
      },
      global({ window }, state) {
        window.OnetrustActiveGroups = `,${keysWith(groups(state))},`;
        window.OneTrust = { IsAlertBoxClosed: () => state.chosen };
      },
      push: (page, state) =>
        push(page, { event: "OneTrustGroupsUpdated", OnetrustActiveGroups: `,${keysWith(groups(state))},` }),
      event(page, state) {
        raise(page, "OneTrustGroupsUpdated", keysWith(groups(state)));
        if (state.chosen) raise(page, "OTConsentApplied");
      },
    },
    alone: ["cookie", "global", "push", "event"],
    cannot: { push: ["refused"] },
  },
  cookiebot: {
    extra: "preferences",
    signals: {
      cookie({ cookies }, state) {
        const flags = pairs(cookiebot(state), true, false).join("%2C");
        if (state.unasked) cookies.CookieConsent = "-1";
        if (state.chosen) cookies.CookieConsent = `{stamp:%27a+b/c==%27%2C${flags}%2Cmethod:%27explicit%27%2Cver:1}`;
      },
      global({ window }, state) {
        const consent = { stamp: state.unasked ? "-1" : "0", ...cookiebot(state) };
        window.Cookiebot = { consent, hasResponse: state.chosen || !!state.unasked };
      },
      event: (page) => raise(page, "CookiebotOnLoad"),
    },
    alone: ["cookie", "global"],
  },
  cookieyes: {
    extra: "other",
    signals: {
      cookie({ cookies }, state) {
        const action = state.chosen ? "yes" : state.unasked ? "no" : "";
        cookies["cookieyes-consent"] =
          `consentid:abc,consent:no,action:${action},${pairs(cookieyes(state), "yes", "no")}`;
      },
      global({ window }, state) {
        window.getCkyConsent = () => ({ categories: cookieyes(state), isUserActionCompleted: state.chosen });
      },
      event(page, state) {
        const categories = cookieyes(state);
        const lists = { accepted: keysWith(categories), rejected: keysWith(categories, false) };
        if (!state.chosen || page.hasBanner) raise(page, "cookieyes_consent_update", lists);
        if (!page.hasBanner) raise(page, "cookieyes_banner_load", { categories, isUserActionCompleted: state.chosen });
        page.hasBanner = true;
      },
      gtag: tellGoogle,
    },
    alone: ["cookie", "global", "event"],
  },
  "usercentrics 2": {
    extra: "Poll",
    signals: {
      global({ window }, state) {
        const history = [{ type: "implicit" }, { type: ucType(state) }];
        window.UC_UI = {
          isConsentRequired: () => !state.chosen && !state.unasked,
          getServicesBaseInfo: () =>
            services(state).map(([id, name, categorySlug, status]) => ({
              ...{ id, name, categorySlug },
              consent: { status, history },
            })),
        };
      },
      gtag: tellGoogle,
      push: ucStatus,
      event: (page, { chosen }) => raise(page, chosen ? "UC_UI_CMP_EVENT" : "UC_UI_INITIALIZED", { type: "SAVE" }),
    },
    alone: ["global", "push"],
  },
  "usercentrics 3": {
    extra: "customCategory-1",
    signals: {
      global(page, state) {
        page.window.__ucCmp = { getConsentDetails: async () => ucDetails(state) };
        page.window.UC_UI = { getServicesBaseInfo: async () => [] };
        raise(page, state.chosen ? "UC_UI_CMP_EVENT" : "UC_UI_INITIALIZED");
      },
      event: (page, state) => raise(page, "UC_CONSENT", ucDetails(state)),
      push: ucStatus,
    },
    alone: ["global", "event"],
  },
  didomi: {
    extra: "poll-Ab12",
    signals: {
      cookie({ cookies }, state) {
        cookies.didomi_token = btoa(
          JSON.stringify({ user_id: "u", ...(state.chosen && { purposes: didomiLists(state) }) }),
        );
      },
      global({ window }, state) {
        const global = { enabled: didomiLists(state).enabled, disabled: keysWith(didomi(state), false) };
        window.Didomi = {
          isConsentRequired: () => !state.unasked,
          getUserStatus: () => ({ purposes: { consent: didomiLists(state), global } }),
        };
      },
      state: ({ window }, state) => Object.assign(window, { didomiState: didomiState(state) }),
      push: (page, state) => push(page, { event: "didomi-consent", ...didomiState(state) }),
      event({ window }) {
        for (const { listener } of window.didomiEventListeners ?? []) listener();
      },
    },
    alone: ["cookie", "global", "state", "push"],
    cannot: { cookie: ["unasked"] },
  },
  klaro: {
    extra: "poll",
    signals: {
      cookie: ({ cookies }, state) => state.chosen && Object.assign(cookies, { klaro: json(klaro(state)) }),
      global({ window }, state) {
        window.manager ??= { watchers: [], watch: (watcher) => window.manager.watchers.push(watcher) };
        const config = { optOut: state.unasked, services: [{ name: "session", required: true }] };
        Object.assign(window.manager, { config, confirmed: state.chosen, savedConsents: klaro(state) });
        window.klaro = { getManager: () => window.manager };
        for (const watcher of window.manager.watchers) watcher.update();
      },
      gtag: tellGoogle,
    },
    alone: ["cookie", "global"],
    cannot: { cookie: ["unasked"] },
  },
  complianz: {
    extra: "preferences",
    signals: {
      cookie({ cookies }, state) {
        for (const [category, isOn] of state.chosen ? Object.entries(complianz(state)) : []) {
          cookies[`cmplz_${category}`] = isOn ? "allow" : "deny";
        }
      },
      global: ({ window }, state) => Object.assign(window, { cmplz_has_consent: (name) => complianz(state)[name] }),
      event(page, state) {
        const categories = keysWith(complianz(state));
        for (const [category, isOn] of state.chosen ? Object.entries(complianz(state)) : []) {
          raise(page, "cmplz_status_change", { category, value: isOn ? "allow" : "deny", categories });
        }
        raise(page, "cmplz_fire_categories", { categories });
      },
      push: (page, state) => keysWith(complianz(state)).map((name) => push(page, { event: `cmplz_event_${name}` })),
      gtag: tellGoogle,
    },
    alone: ["cookie", "global", "event", "push"],
    cannot: { cookie: ["unasked"], global: ["refused"], push: ["refused", "withdrawn"] },
  },
  shopify: {
    extra: "preferences",
    signals: {
      global({ window }, state) {
        const { analytics, marketing, preferences, sale_of_data } = shopify(state);
        const answer = ([kind, isOn]) => [kind, state.chosen ? (isOn ? "yes" : "no") : ""];
        const customerPrivacy = {
          analyticsProcessingAllowed: () => analytics,
          marketingAllowed: () => marketing,
          preferencesProcessingAllowed: () => preferences,
          saleOfDataAllowed: () => sale_of_data,
          currentVisitorConsent: () => Object.fromEntries(Object.entries(shopify(state)).map(answer)),
        };
        window.Shopify = { customerPrivacy };
      },
      event(page, { chosen, stats, ads, extra }) {
        const detail = {
          analyticsAllowed: stats,
          marketingAllowed: ads,
          saleOfDataAllowed: ads,
          preferencesAllowed: extra,
        };
        if (chosen) raise(page, "visitorConsentCollected", detail);
      },
    },
    alone: ["global", "event"],
    cannot: { event: ["unasked"] },
  },
  cookieconsent: {
    extra: "poll",
    signals: {
      cookie({ cookies }, { chosen, stats, ads, extra }) {
        if (chosen) cookies.cc_cookie = json({ categories: keysWith({ analytics: stats, ads, poll: extra }) });
      },
      event(page, { chosen, unasked, stats, ads, extra }) {
        const cookie = { categories: keysWith({ analytics: stats, ads, poll: extra }) };
        const categories = { analytics: { enabled: true }, ads: { enabled: true } };
        page.window.CookieConsent = {
          validConsent: () => chosen,
          getCookie: () => cookie,
          getConfig: () => ({ mode: unasked ? "opt-out" : "opt-in", categories }),
        };
        raise(page, chosen ? "cc:onChange" : "cc:onModalReady", { cookie });
      },
    },
    alone: [],
  },
  tcf: {
    extra: [10],
    signals: {
      global: (page, { chosen, unasked, stats, ads, extra }) =>
        iabApi(page, "__tcfapi", {
          gdprApplies: !unasked,
          eventStatus: chosen ? "useractioncomplete" : "cmpuishown",
          purpose: { consents: { 1: stats || ads, 7: ads, 8: stats, 10: extra } },
        }),
    },
    alone: [],
  },
  gpp: {
    extra: ["SharingOptOut"],
    purposes: {
      analytics_storage: ["KnownChildSensitiveDataConsents"],
      ad_storage: "SaleOptOut",
      ad_user_data: "SaleOptOut",
    },
    signals: {
      global(page, { chosen, unasked, stats, ads, extra }) {
        const field = (isOn) => (isOn ? 2 : 1);
        const usnat = {
          SaleOptOut: field(ads),
          SharingOptOut: field(extra),
          KnownChildSensitiveDataConsents: field(stats),
        };
        const signalStatus = chosen || unasked ? "ready" : "not ready";
        iabApi(page, "__gpp", {
          pingData: { signalStatus, applicableSections: [unasked ? -1 : 7], parsedSections: { usnat } },
        });
      },
    },
    alone: [],
  },
};
