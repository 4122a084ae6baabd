import { type Branch, isBranch, isPlain } from "../../data-layer/values.js";
import { forVendor, GOOGLE_VENDOR } from "../../engine/consent-vendors.js";
import { toText } from "../../engine/text.js";
import type { Received } from "../../manifest/relay.js";
import { GA4_API_URL, GA4_FIELDS, ga4SessionCookie } from "../../templates/relay/ga4-server.js";
import { amountOf, chosenEcommerce, present } from "../../templates/vendors/ecommerce.js";
import { merged, nameOf, needed } from "../../templates/vendors/params.js";
import { DAY, judgeStatus, type Vendor, withQuery } from "./vendor.js";

/** Google answers 2xx to data that it throws away, so its rules are applied here. */

const NAME = /^[A-Za-z]\w{0,39}$/;
const MOST_PARAMS = 25;
const AMOUNTS = ["value", "tax", "shipping", "price", "quantity", "discount"];
const OLDEST = 3 * DAY - 600_000;

type Skip = (problem: string) => void;

function fitted(name: string, value: unknown, skip: Skip): unknown {
  if (name === "items" && Array.isArray(value)) return value.filter(isPlain).map((item) => paramsOf(item, skip));
  if (AMOUNTS.includes(name)) return amountOf(value);
  if (typeof value !== "string" && !isBranch(value)) return value;
  return [...toText(value).slice(0, 200)].slice(0, 100).join("");
}

function paramsOf(values: Branch, skip: Skip): Branch {
  const entries = Object.entries(present(values));
  const named = entries.filter(([name]) => NAME.test(name));
  if (named.length < entries.length) skip("a parameter whose name GA4 does not take");
  return Object.fromEntries(named.map(([name, value]) => [name, fitted(name, value, skip)]));
}

/** A push may hold anything beside its `ecommerce`, so at the top of an event only GA4's own fields count. */
function ecommerceFields(param: unknown, event: Received): Branch {
  const fields = chosenEcommerce(param, event);
  return fields === event.data ? Object.fromEntries(GA4_FIELDS.map((name) => [name, fields[name]])) : fields;
}

function eventParams(params: Branch, event: Received, skip: Skip): Branch {
  const { cookies, visitor, page, values, time } = event;
  const [, session] = /^GS\d\.\d\.s?(\d+)/.exec(cookies[ga4SessionCookie(params.id)] ?? "") ?? [];
  const all = {
    session_id: session ?? visitor.session ?? `${Math.floor(time / 1000)}`,
    engagement_time_msec: 1,
    ...merged(ecommerceFields(params.ecommerce, event), params.data),
  };
  const ofPage = { page_location: page.url, page_referrer: page.referrer, page_title: values?.["page.title"] };
  const rest = Object.entries(ofPage).filter(([name, value]) => value && !(name in all));
  const entries = Object.entries(paramsOf({ ...all, ...Object.fromEntries(rest) }, skip));
  if (entries.length > MOST_PARAMS) skip(`the parameters past GA4's ${MOST_PARAMS}`);
  return Object.fromEntries(entries.slice(0, MOST_PARAMS));
}

export const ga4Server: Vendor = {
  batch: { key: "events", items: 25, bytes: 129_000 },
  window: 200,
  patience: 3 * DAY,

  prepare(params, event, skip) {
    const { url = GA4_API_URL, apiSecret, clientId, userId, userProperties } = params;
    const id = needed(params.id, "id");
    const name =
      "event" in params
        ? needed(params.event, "event")
        : (nameOf({ name: event.name, timestamp: event.time }) ?? "page_view");
    const [, inCookie] = /^GA\d\.\d+\.(.+)/.exec(event.cookies._ga ?? "") ?? [];
    const properties = Object.entries(paramsOf(merged(userProperties), skip));
    const consent = (purpose: string): string =>
      event.consent[purpose] && event.consent[forVendor(purpose, GOOGLE_VENDOR)] !== false ? "GRANTED" : "DENIED";

    if (!NAME.test(name)) throw Error(`GA4 takes names of up to 40 letters, digits and _. Give the tag an "event"`);
    if (Date.now() - event.time > OLDEST) throw Error("GA4 takes no event older than 72 hours");
    return {
      url: withQuery(url, { measurement_id: id, api_secret: apiSecret }),
      headers: { "content-type": "application/json" },
      envelope: {
        client_id: toText(clientId) || (inCookie ?? event.visitor.id ?? event.id),
        user_id: toText(userId) || undefined,
        user_properties: properties.length
          ? Object.fromEntries(properties.map(([key, value]) => [key, { value }]))
          : undefined,
        consent: { ad_user_data: consent("ad_user_data"), ad_personalization: consent("ad_personalization") },
      },
      item: { name, timestamp_micros: event.time * 1000, params: eventParams(params, event, skip) },
    };
  },

  /** Google asks that a request that it has answered is never repeated. */
  judge(answer) {
    const { kind, cause } = judgeStatus(answer);
    return { kind: kind === "delivered" ? kind : "final", cause };
  },
};
