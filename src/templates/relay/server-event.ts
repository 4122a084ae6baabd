import { type Branch, isPlain, read } from "../../data-layer/values.js";
import type { Use } from "../../engine/compile/context.js";
import { splitVendor } from "../../engine/consent-vendors.js";
import type { Received } from "../../manifest/relay.js";
import type { Listed } from "../../sandbox/grants.js";
import { present } from "../vendors/ecommerce.js";
import { merged, nameOf } from "../vendors/params.js";

/** An event in the shape that Google's server gives its tags: one flat object, under GA4's names. */

interface Key {
  /** What the container must forward for it. */
  needs?: Use[];
  /** Whether it is the relay's to say. For the others, a field of that name in the event's data wins. */
  isFixed?: boolean;
  of(event: Received): unknown;
}

const forwarded = (name: string): Key => ({ needs: [`forward:${name}`], of: ({ values }) => values?.[name] });
const inState = (name: string): Key => ({ needs: [`state:${name}`], of: ({ state }) => read(state, [name]) });

function consentState({ consent }: Received): Branch | undefined {
  const decided = Object.entries(consent).filter(([purpose]) => !splitVendor(purpose)[1]);
  return decided.length ? Object.fromEntries(decided) : undefined;
}

function consentCode({ consent }: Received): string | undefined {
  const choices = [consent.ad_storage, consent.analytics_storage];
  if (choices.some((choice) => choice !== undefined)) return `G1${choices.map((choice) => (choice ? 1 : 0)).join("")}`;
}

const KEYS: Record<string, Key> = {
  event_name: { isFixed: true, of: ({ name, time }) => nameOf({ name, timestamp: time }) ?? "page_view" },
  event_id: { of: ({ id }) => id },
  client_id: { needs: ["request:clientId"], of: ({ request, visitor, id }) => request?.clientId ?? visitor.id ?? id },
  ga_session_id: { of: ({ visitor }) => visitor.session },
  user_id: inState("user_id"),
  user_data: inState("user_data"),
  ip_override: { isFixed: true, of: ({ visitor }) => visitor.ip },
  user_agent: { isFixed: true, of: ({ visitor }) => visitor.userAgent },
  page_location: { of: ({ page }) => page.url || undefined },
  page_hostname: { of: ({ page }) => URL.parse(page.url)?.hostname },
  page_path: { of: ({ page }) => URL.parse(page.url)?.pathname },
  page_referrer: {
    needs: ["referrer", "forward:page.previous"],
    of: ({ values, page }) => values?.["page.previous"] || page.referrer || undefined,
  },
  page_title: forwarded("page.title"),
  page_encoding: forwarded("device.encoding"),
  language: forwarded("device.language"),
  screen_resolution: forwarded("device.screen"),
  viewport_size: forwarded("device.viewport"),
  consent_state: { needs: ["request:consent"], isFixed: true, of: consentState },
  "x-ga-gcs": { needs: ["request:consent"], isFixed: true, of: consentCode },
};

export function serverEventOf(event: Received): Branch {
  const { ecommerce, ...fields } = event.data ?? {};
  const flat = merged(fields, isPlain(ecommerce) ? ecommerce : {});
  for (const [name, { isFixed, of }] of Object.entries(KEYS))
    flat[name] = (isFixed ? undefined : flat[name]) ?? of(event);
  return present(flat);
}

/** What must be forwarded for a template that may read these keys. */
export function usesOfEventKeys(keys: Listed): Use[] {
  const roots = keys === "any" ? ["*"] : keys.map((key) => key.replace(/\..*/, ""));
  if (roots.includes("*")) return ["eventData:", ...Object.values(KEYS).flatMap(({ needs = [] }) => needs)];
  return roots.flatMap((root): Use[] => [
    `eventData:${root}`,
    `eventData:ecommerce.${root}`,
    ...((read(KEYS, [root]) as Key | undefined)?.needs ?? []),
  ]);
}
