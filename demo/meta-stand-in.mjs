// Stands in for Meta's Conversions API on loopback, and refuses what Meta's documentation says that Meta refuses.
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const WEEK = 7 * 86_400;
const HASHED = ["em", "ph", "fn", "ln", "ct", "st", "zp", "country", "db", "ge"];
const ACTION_SOURCES = /^(website|app|email|phone_call|chat|physical_store|system_generated|business_messaging|other)$/;

/** The first rule that an event breaks. */
function faultOf(event) {
  const {
    event_name: name,
    event_time: time,
    action_source: source,
    user_data: user,
    custom_data: custom,
  } = event ?? {};
  const now = Date.now() / 1000;
  if (!name || typeof name !== "string") return "event_name is required";
  if (!Number.isInteger(time)) return "event_time must be whole seconds";
  if (time < now - WEEK) return "event_time is more than 7 days ago";
  if (time > now + 60) return "event_time is in the future";
  if (!ACTION_SOURCES.test(source)) return "action_source is missing or unknown";
  if (!Object.keys(user ?? {}).length) return "user_data is required";
  if (source === "website" && !event.event_source_url) return "a website event needs event_source_url";
  if (source === "website" && !user.client_user_agent) return "a website event needs client_user_agent";
  const unhashed = HASHED.find((field) => [user[field] ?? []].flat().some((value) => !/^[\da-f]{64}$/.test(value)));
  if (unhashed) return `${unhashed} must be SHA-256 in lower-case hex`;
  const cookie = ["fbp", "fbc"].find(
    (field) => field in user && !/^fb\.\d\.\d{13}\.[^.]+(\.[^.]+)?$/.test(user[field]),
  );
  if (cookie) return `${cookie} must be fb.index.milliseconds.value`;
  if (name === "Purchase" && (typeof custom?.value !== "number" || !/^[a-z]{3}$/i.test(custom.currency ?? ""))) {
    return "a Purchase needs value and currency";
  }
}

function errorOf({ method, url }, body, { pixelId, accessToken }) {
  if (body?.access_token !== accessToken) return { code: 190, message: "Invalid OAuth access token" };
  if (method !== "POST" || /^\/v\d+\.\d+\/([^/]+)\/events$/.exec(url)?.[1] !== pixelId) {
    return { code: 100, error_subcode: 33, message: "The object does not exist, or the token may not use it" };
  }
  if (!Array.isArray(body.data) || !body.data.length || body.data.length > 1000) {
    return { code: 100, message: "data must hold 1 to 1000 events" };
  }
  const message = body.data.map(faultOf).find(Boolean);
  return message && { code: 100, message };
}

/**
 * Starts the stand-in, and gives `{ url, events, requests, close }`.
 * - `events` holds the accepted events, and `requests` each `{ body, error }`. One bad event refuses its whole request.
 * - `onEvent(event)` hears each accepted event.
 * - `refuse(body)` may give an error of its own, as `{ code, status }`, to stage an outage.
 */
export async function startMetaStandIn({ port = 0, onEvent, refuse, ...account }) {
  const events = [];
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await text(request)
      .then(JSON.parse)
      .catch(() => undefined);
    const refusal = refuse?.(body) || errorOf(request, body, account);
    const { status = refusal ? 400 : 200, ...error } = refusal ?? {};
    requests.push({ body, error: refusal && error });
    response.writeHead(status, { "content-type": "application/json" });
    if (refusal) return response.end(JSON.stringify({ error }));
    events.push(...body.data);
    for (const event of body.data) onEvent?.(event);
    response.end(JSON.stringify({ events_received: body.data.length, messages: [], fbtrace_id: "stand-in" }));
  });
  await new Promise((listening, failed) => server.once("error", failed).listen(port, "127.0.0.1", listening));
  const close = () => void server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}`, events, requests, close };
}
