/**
 * Stand-ins for vendors' libraries, with the habits that docs/vendors.md lists. Each function runs in the page.
 * `send(hit)` is a request to the vendor: `name` is "view" for a page view, `url` the page that it tells, and `user`
 * whom it is credited to. `note(library, ...call)` lists a call as it was made.
 */

function gtagJs({ send, note }) {
  const layerName = new URL(document.currentScript.src).searchParams.get("l") ?? "dataLayer";
  const layer = window[layerName];
  const [ids, shared, consent] = [{}, {}, {}];
  const hit = (to, name, own) => {
    const id = to.split("/")[0];
    const params = { page_location: location.href, page_title: document.title, ...shared, ...ids[id], ...own };
    if (!ids[id] || (id.startsWith("G-") && window[`ga-disable-${id}`])) return;
    const isGranted = consent[id.startsWith("G-") ? "analytics_storage" : "ad_storage"] !== "denied";
    if (isGranted) localStorage.google = "visitor";
    const { page_location: url, user_id, user_data, value } = params;
    const user = user_id ?? user_data?.email;
    send({ to, name: name === "page_view" ? "view" : name, url, user, value, params, isGranted });
  };
  const take = (message) => {
    if (message.event === "gtm.historyChange-v2" && message["gtm.newUrl"] !== message["gtm.oldUrl"]) {
      for (const id in ids) if (!id.startsWith("DC-")) hit(id, "page_view", { page_location: message["gtm.newUrl"] });
    }
    if (String(message) !== "[object Arguments]") return;
    const [command, name, values = {}] = message;
    note("gtag", ...message);
    if (command === "consent") Object.assign(consent, values);
    if (command === "set") Object.assign(shared, typeof name === "string" ? { [name]: values } : name);
    if (command === "event")
      for (const to of values.send_to ? [values.send_to] : Object.keys(ids)) hit(to, name, values);
    if (command !== "config") return;
    if (ids[name]) return values.update && Object.assign(ids[name], values);
    ids[name] = { ...values };
    if (values.send_page_view !== false) hit(name, "page_view");
  };
  const { push } = layer;
  const { pushState } = history;
  window.google_tag_manager = { [layerName]: {} };
  layer.forEach(take);
  layer.push = (...messages) => {
    push.apply(layer, messages);
    messages.forEach(take);
  };
  history.pushState = (...args) => {
    const from = location.href;
    pushState.apply(history, args);
    const message = { event: "gtm.historyChange-v2", "gtm.oldUrl": from, "gtm.newUrl": location.href };
    setTimeout(() => layer.push(message), 20);
  };
}

function gtmJs({ send }) {
  send({ name: "start", messages: dataLayer.map((message) => message.event ?? message[0]) });
}

function fbevents({ send, note }) {
  const pixels = [];
  const viewed = new Set();
  let isLocked = false;
  const drain = () => {
    while (!isLocked && fbq.queue.length) fbq.callMethod(...fbq.queue.shift());
  };
  const track = (ids, name, data = {}, { eventID } = {}, isAutomatic = false) => {
    for (const { id, userData } of pixels.filter((pixel) => !ids || ids.includes(pixel.id))) {
      if (name === "PageView" && !ids && viewed.has(id) && !isAutomatic && !fbq.allowDuplicatePageViews) continue;
      if (name === "PageView") viewed.add(id);
      const { value } = data;
      send({
        to: id,
        name: name === "PageView" ? "view" : name,
        url: location.href,
        user: userData.em,
        value,
        data,
        eventID,
      });
    }
  };
  fbq.getState = () => ({ pixels });
  fbq.callMethod = (...call) => {
    const [command, ...args] = call;
    if (isLocked && command !== "consent") return fbq.queue.push(call);
    note("fbq", ...call);
    if (command === "consent") {
      isLocked = args[0] === "revoke";
      drain();
    } else if (command === "init") {
      const [id, userData = {}] = args;
      const pixel = pixels.find((each) => each.id === id);
      localStorage.meta = "visitor";
      if (!pixel) pixels.push({ id, userData });
      else if (!Object.keys(pixel.userData).length) pixel.userData = userData;
    } else if (command.startsWith("trackSingle")) track([args[0]], ...args.slice(1));
    else if (command.startsWith("track")) track(undefined, ...args);
  };
  addEventListener("pageshow", ({ persisted }) => persisted && fbq("trackCustom", "PageView", {}, {}, true));
  addEventListener("click", () => fbq("trackCustom", "SubscribedButtonClick"));
  drain();
}

function bat({ send }) {
  window.uetConsent = [];
  window.UET = function UET({ q, ti }) {
    let isGranted = true;
    const consent = (action, { ad_storage }) => {
      isGranted = ad_storage !== "denied";
      uetConsent.push([action, ad_storage]);
    };
    const waiting = [];
    for (let at = 0; at < q.length; at += 3) {
      if (q[at] === "consent") consent(q[at + 1], q[at + 2]);
      else waiting.push(q.slice(at, at + 3));
    }
    this.push = (command, name, data = {}) => {
      if (command === "consent") return consent(name, data);
      if (data.ecomm_prodid && !data.ecomm_pagetype) throw Error("The pagetype parameter is required");
      const isView = command === "pageLoad" || name === "page_view";
      const url = data.page_path ? location.origin + data.page_path : location.href;
      if (isGranted) localStorage.uet = "visitor";
      send({
        to: ti,
        name: isView ? "view" : name,
        url,
        user: data.pid?.em,
        value: data.revenue_value,
        data,
        isGranted,
      });
      if (isView) for (const call of waiting.splice(0)) this.push(...call);
    };
  };
}

function insight({ send }) {
  const { q } = lintrk;
  localStorage.linkedin = "visitor";
  window.lintrk = (_, data) =>
    send({ to: `${_linkedin_data_partner_ids}`, name: data ? "conversion" : "view", url: location.href, data });
  for (const call of q) lintrk(...call);
  if (!window._wait_for_lintrk) lintrk("track");
}

function tiktokEvents({ send }) {
  const id = new URL(document.currentScript.src).searchParams.get("sdkid");
  const userInfo = {};
  const queue = ttq._i[id];
  let [isRevoked, viewed] = [false, ""];
  const hit = (name, data = {}, options = {}) =>
    isRevoked || send({ to: id, name, url: location.href, user: userInfo.email, value: data.value, data, ...options });
  const pixel = {
    identify: (user) => Object.assign(userInfo, Object.fromEntries(Object.entries(user).filter(([, value]) => value))),
    track: hit,
    page() {
      if (viewed !== location.href) hit("view");
      viewed = location.href;
    },
    revokeConsent: () => {
      isRevoked = true;
    },
    grantConsent: () => {
      isRevoked = false;
    },
  };
  const { pushState } = history;
  localStorage.tiktok = "visitor";
  for (const [name, ...args] of [...ttq, ...queue]) pixel[name](...args);
  Object.assign(ttq, pixel, { instance: () => pixel, context: { userInfo } });
  history.pushState = (...args) => {
    pushState.apply(history, args);
    if (ttq._o[id].historyObserver !== false) setTimeout(pixel.page);
  };
}

function matomoJs({ send }) {
  const RUN_FIRST = ["addTracker", "setTrackerUrl", "setUserId", "setSiteId", "requireConsent", "setConsentGiven"];
  const setOptOut = (hours) => {
    // biome-ignore lint/suspicious/noDocumentCookie: as the library does it.
    document.cookie = `mtm_consent_removed=1; max-age=${hours * 3600}`;
  };
  const trackers = [];
  function addTracker(_, site) {
    const own = { site, url: location.href, items: [], hasConsent: true, kept: [], process: (request) => request };
    const request = (hit) => {
      const { site: to, url, referrer, user, process } = own;
      if (!process("request")) return;
      if (!own.hasConsent || document.cookie.includes("mtm_consent_removed")) own.kept.push(hit);
      else send({ to, url, referrer, user, ...hit });
    };
    const set = (key) => (value) => void Object.assign(own, { [key]: value });
    trackers.push({
      addTracker,
      getSiteId: () => own.site,
      setSiteId: set("site"),
      setTrackerUrl() {},
      setCustomUrl: set("url"),
      setReferrerUrl: set("referrer"),
      setCustomRequestProcessing: set("process"),
      setUserId: (user) => user && set("user")(user),
      resetUserId: () => set("user")(),
      requireConsent: () => set("hasConsent")(false),
      setConsentGiven() {
        own.hasConsent = true;
        setOptOut(0);
        own.kept.splice(0).forEach(request);
      },
      forgetConsentGiven(hours = 1e5) {
        own.hasConsent = false;
        setOptOut(hours);
      },
      enableLinkTracking() {
        own.onClick ??= () => request({ name: "link" });
        addEventListener("click", own.onClick);
      },
      trackPageView: (title) => request({ name: "view", title }),
      trackEvent: (category, name, label, value) => request({ name, category, label, value }),
      trackGoal: (goal, value) => request({ name: "goal", goal, value }),
      addEcommerceItem: (...item) => own.items.push(item),
      trackEcommerceOrder: (id, value, _, tax, shipping) =>
        request({ name: "order", id, value, tax, shipping, items: own.items.splice(0) }),
    });
  }
  const apply = ([name, ...args]) => {
    const isForFirst = /^(addTracker|setTrackerUrl|setSiteId)$/.test(name);
    for (const tracker of trackers.slice(0, isForFirst ? 1 : undefined)) (tracker[name] ?? name).apply(tracker, args);
  };
  addTracker();
  for (const first of RUN_FIRST) _paq.filter(([name]) => name === first).forEach(apply);
  _paq.filter(([name]) => !RUN_FIRST.includes(name)).forEach(apply);
  window._paq = { push: apply };
  window.Matomo = { getAsyncTrackers: () => trackers };
}

function hotjar({ send }) {
  const { q } = hj;
  let user;
  localStorage.hotjar = "visitor";
  send({ to: _hjSettings.hjid, name: "start", url: location.href });
  window.hj = (command, value) => {
    if (command === "identify") user = value ?? undefined;
    else send({ name: value, url: location.href, user });
  };
  for (const call of q) hj(...call);
}

/** By the address that each is loaded from. */
export const LIBRARIES = {
  "www.googletagmanager.com/gtag/js": gtagJs,
  "www.googletagmanager.com/gtm.js": gtmJs,
  "connect.facebook.net/en_US/fbevents.js": fbevents,
  "bat.bing.com/bat.js": bat,
  "snap.licdn.com/li.lms-analytics/insight.min.js": insight,
  "analytics.tiktok.com/i18n/pixel/events.js": tiktokEvents,
  "stats.example.com/matomo.js": matomoJs,
  "static.hotjar.com/c/hotjar-77.js": hotjar,
};

/** Runs ahead of the page, and gives `received` the requests of Sentry's real library and of the `piano` template. */
export function hearRequests() {
  const { fetch } = window;
  const { sendBeacon } = navigator;
  window.received = [];
  window.calls = [];
  window.fetch = (address, init) => {
    const [, { type } = {}, event] = /sentry/.test(address)
      ? init.body.split("\n").map((line) => JSON.parse(line))
      : [];
    if (type === "event") {
      const [{ value: name, mechanism }] = event.exception.values;
      received.push({ name, url: event.request.url, user: event.user?.id, mechanism, event });
    }
    return fetch(address, init);
  };
  // Sentry passes over a `fetch` that does not look like the browser's own.
  window.fetch.toString = () => `${fetch}`;
  navigator.sendBeacon = (address, body) => {
    for (const { name, data } of /idclient=/.test(address) && /^\/hit/.test(address) ? JSON.parse(body).events : []) {
      const { event_url_full: url, user_id: user, "f:value": value } = data;
      received.push({ name: name === "page.display" ? "view" : name, url, user, value, data });
    }
    return sendBeacon.call(navigator, address, body);
  };
}
