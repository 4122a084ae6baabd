import { randomUUID } from "node:crypto";
import { isIP } from "node:net";
import { decisions } from "../../data-layer/data-layer.js";
import { type Branch, isBranch, isPlain } from "../../data-layer/values.js";
import { isPresent } from "../../manifest/match.js";
import type { Received, Visitor } from "../../manifest/relay.js";
import { parseDate } from "../../manifest/time.js";
import { Refusal } from "./refusal.js";

const FORMAT_VERSION = 1;
const MOST_EVENTS = 1000;
const DEEPEST = 32;
const LONGEST_NAME = 200;
const LONGEST_TEXT = 8192;
const MOST_KEYS = 100;

function refuse(place: string, problem: string): never {
  throw new Refusal("invalid", `${place} ${problem}.`);
}

const isTooDeep = (value: unknown, room: number): boolean =>
  isBranch(value) && (!room || Object.values(value).some((child) => isTooDeep(child, room - 1)));

function object(place: string, value: unknown): Branch | undefined {
  if (!isPresent(value)) return;
  if (!isPlain(value)) refuse(place, "must be an object");
  return isTooDeep(value, DEEPEST) ? refuse(place, `is nested more than ${DEEPEST} levels deep`) : value;
}

function text(place: string, value: unknown, longest = LONGEST_TEXT): string | undefined {
  if (!isPresent(value)) return;
  if (typeof value !== "string") refuse(place, "must be text");
  return value.length > longest ? refuse(place, `is longer than ${longest} characters`) : value;
}

function id(place: string, value: unknown): string | undefined {
  if (typeof value !== "number") return text(place, value, LONGEST_NAME) || undefined;
  // JSON rounds a long number, which would make different events look like repeats.
  return Number.isSafeInteger(value) ? `${value}` : refuse(place, "must be text, or a whole number of up to 15 digits");
}

function pageOf(place: string, value: unknown): Received["page"] | undefined {
  const page = object(place, value);
  if (!page) return;
  // A long address is no reason to lose the event.
  const [url = "", referrer] = (["url", "referrer"] as const).map((key) =>
    text(`${place}.${key}`, page[key], Infinity)?.slice(0, LONGEST_TEXT),
  );
  return { url, referrer };
}

function consentOf(place: string, value: unknown): Received["consent"] | undefined {
  const choices = object(place, value);
  if (!choices) return;
  const decided = decisions(choices);
  const purposes = Object.keys(choices);
  if (purposes.length > MOST_KEYS || purposes.join("").length > LONGEST_TEXT) refuse(place, "has too many purposes");
  const odd = purposes.find((purpose) => isPresent(choices[purpose]) && !(purpose in decided));
  return odd ? refuse(`${place}.${odd}`, `must be "granted", "denied", true or false`) : decided;
}

function cookiesOf(place: string, value: unknown): Received["cookies"] | undefined {
  const cookies = object(place, value);
  if (Object.keys(cookies ?? {}).length > MOST_KEYS) refuse(place, `has over ${MOST_KEYS} cookies`);
  for (const name in cookies) text(`${place}.${name}`, cookies[name]);
  return cookies as Received["cookies"] | undefined;
}

/** As a path, a key such as `list.999999999` would make a value far larger than the body. */
function stateOf(place: string, value: unknown): Branch | undefined {
  const state = object(place, value);
  const isDotted = Object.keys(state ?? {}).some((key) => key.includes("."));
  return isDotted ? refuse(place, `has a key with a dot. Nest it, as in { "user": { "id": 7 } }`) : state;
}

function visitorOf(place: string, value: unknown): Visitor | undefined {
  const visitor = object(place, value);
  if (!visitor) return;
  const ip = text(`${place}.ip`, visitor.ip) || undefined;
  if (ip && !isIP(ip)) refuse(`${place}.ip`, "is not an IP address");
  const userAgent = text(`${place}.userAgent`, visitor.userAgent, 1000);
  return { id: id(`${place}.id`, visitor.id), session: id(`${place}.session`, visitor.session), ip, userAgent };
}

/** Epoch milliseconds. A number too small to be that is in seconds. */
function timeOf(place: string, value: unknown): number | undefined {
  if (!isPresent(value)) return;
  const time = typeof value === "number" ? value * (value < 1e11 ? 1000 : 1) : parseDate(text(place, value));
  return time && time > 0 && time < Infinity
    ? time
    : refuse(place, "must be epoch milliseconds, or a date such as 2027-03-04T09:00Z");
}

function tagsOf(place: string, value: unknown): string[] | undefined {
  if (!isPresent(value)) return;
  return Array.isArray(value)
    ? value.flatMap((tag) => id(place, tag) ?? [])
    : refuse(place, "must be a list of tag ids");
}

/** What the top of a body says for all its events, or one event for itself. */
const surroundingsOf = (prefix: string, { page, consent, cookies, visitor }: Branch) => ({
  page: pageOf(`${prefix}page`, page),
  consent: consentOf(`${prefix}consent`, consent),
  cookies: cookiesOf(`${prefix}cookies`, cookies),
  visitor: visitorOf(`${prefix}visitor`, visitor),
});

/** What a page sends until it has had an answer, so that its first requests get one visitor id. */
export const seedOf = (body: unknown): string | undefined =>
  (isPlain(body) && text("seed", body.seed, LONGEST_NAME)) || undefined;

/** The events of a body, which share no object. One mistake refuses them all, so that a sender can send them again. */
export function parseEvents(body: unknown): Received[] {
  if (!isPlain(body)) refuse("The body", `must be an object with a list of "events"`);
  const { version = FORMAT_VERSION, events } = body;
  if (version !== FORMAT_VERSION)
    refuse("version", `must be ${FORMAT_VERSION}: this relay reads no other format version`);
  if (!Array.isArray(events)) refuse("events", `must be a list, such as [{ "name": "purchase", "id": "order-1" }]`);
  if (events.length > MOST_EVENTS)
    throw new Refusal("size", `The body has over ${MOST_EVENTS} events. Send fewer at once.`);
  const common = surroundingsOf("", body);
  const now = Date.now();
  const clockError = (timeOf("sent", body.sent) ?? now) - now;

  return events.map((event: unknown, index): Received => {
    const place = `events[${index}]`;
    if (!isPlain(event)) refuse(place, `must be an object with a "name"`);
    const own = surroundingsOf(`${place}.`, event);
    const time = timeOf(`${place}.time`, event.time);
    return {
      name: text(`${place}.name`, event.name, LONGEST_NAME) || refuse(`${place}.name`, "is missing"),
      id: id(`${place}.id`, event.id) ?? randomUUID(),
      time: time ? Math.min(Math.round(time - clockError), now) : now,
      data: object(`${place}.data`, event.data),
      state: stateOf(`${place}.state`, event.state),
      values: object(`${place}.values`, event.values),
      page: { url: "", ...(own.page ?? common.page) },
      consent: { ...(own.consent ?? common.consent) },
      cookies: { ...common.cookies, ...own.cookies },
      visitor: { ...(own.visitor ?? common.visitor) },
      tags: tagsOf(`${place}.tags`, event.tags),
    };
  });
}
