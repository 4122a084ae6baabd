import { hash } from "node:crypto";
import { ADVERTISING } from "../../consent/gpc.js";
import { read } from "../../data-layer/values.js";
import type { Judge, Received, RelayProgram } from "../../manifest/relay.js";
import { kindOf } from "../errors.js";
import type { Logger } from "../log.js";
import type { Metrics } from "../metrics.js";
import type { NewDelivery } from "../queue/queue.js";
import { readJson } from "./body.js";
import { addMetaCookies, identify, type Jar, openJar } from "./cookies.js";
import { parseEvents } from "./events.js";
import { type Caller, createGate } from "./gate.js";
import { Refusal } from "./refusal.js";
import { createScrubber } from "./scrub.js";

/** What a server knows of a request beyond the `Request` itself. */
export interface Connection {
  /** The address of the other end. Requests without one count as those of one client. */
  ip?: string;
  /** The body as Node's own stream, which is cheaper to read. */
  body?: AsyncIterable<Uint8Array>;
}

export interface CollectContext {
  program: RelayProgram;
  judge: Judge;
  /** What a back end must show. */
  key?: string;
  /** Resolves once they are safe, with whether each was new. */
  store(deliveries: NewDelivery[]): Promise<boolean[]>;
  log: Logger;
  metrics: Metrics;
}

/** A page, cookies and consent are stored with each event that shares them, so a small body can grow. */
const MOST_GROWTH = 4_000_000;

/** Keys are hashes, so that they are short and say nothing of an order or a visitor. */
const keyOf = (...parts: string[]): string => hash("sha256", JSON.stringify(parts), "base64url").slice(0, 22);

/** Answers the requests that bring events, and their preflights. */
export function createCollector({ program, judge, key, store, log, metrics }: CollectContext) {
  const { settings, tags } = program;
  const gate = createGate(settings, key);
  const scrub = createScrubber(settings);
  const cookieNames = [...new Set(tags.flatMap(({ cookies }) => cookies))];
  const forMeta = new Set(tags.filter(({ template }) => template === "metaCapi").map(({ id }) => id));

  /** A browser cannot say who it is: its request does. Of all cookies, only those that some tag reads are kept. */
  const addCaller = (event: Received, request: Request, caller: Caller, jar?: Jar): void => {
    if (settings.privacyControl && request.headers.get("sec-gpc") === "1") {
      for (const purpose of ADVERTISING) event.consent[purpose] = false;
    }
    if (!caller.isBackEnd) event.visitor = { ip: caller.ip, userAgent: caller.userAgent };
    if (jar) identify(event, jar, settings);
    const cookieOf = (name: string): unknown => read(event.cookies, [name]) ?? read(jar?.values, [name]) ?? undefined;
    event.cookies = Object.fromEntries(cookieNames.map((name) => [name, cookieOf(name) as string]));
  };

  const deliveriesOf = (event: Received, jar?: Jar): NewDelivery[] => {
    scrub(event);
    const matches = judge.match(event);
    if (matches.some(({ tag }) => forMeta.has(tag))) addMetaCookies(event, jar, settings);
    event.tags = undefined;
    const json = matches.length ? JSON.stringify(event) : "";
    return matches.map(({ tag, key }) => ({
      tag,
      event: json,
      idKey: keyOf(tag, event.name, event.id),
      valueKey: key && keyOf(tag, key),
    }));
  };

  /** Apart from `accept`, so that the parsed events are garbage before the wait for the disk begins. */
  const judgeAll = (body: unknown, request: Request, caller: Caller) => {
    const jar = caller.isBackEnd ? undefined : openJar(request);
    const deliveries: NewDelivery[] = [];
    const outcomes = { matched: 0, unmatched: 0, dropped: 0 };
    let room = settings.maxBytes + MOST_GROWTH;
    for (const event of parseEvents(body)) {
      addCaller(event, request, caller, jar);
      const own = judge.drops(event) ? undefined : deliveriesOf(event, jar);
      outcomes[own ? (own.length ? "matched" : "unmatched") : "dropped"]++;
      deliveries.push(...(own ?? []));
      room -= own?.[0]?.event.length ?? 0;
      if (room < 0)
        throw new Refusal("size", "With their page and cookies, the events are too large. Send fewer at once.");
    }
    return { deliveries, outcomes, jar };
  };

  const accept = async (request: Request, headers: [string, string][], { ip, body }: Connection): Promise<object> => {
    const caller = gate.admit(request, ip);
    const { deliveries, outcomes, jar } = judgeAll(await readJson(request, settings.maxBytes, body), request, caller);
    const stored = await store(deliveries).catch((error) => {
      log.error({ cause: kindOf(error) }, "The queue cannot be used.");
      throw new Refusal("unavailable", `The events could not be stored (${kindOf(error)}). Send them again later.`);
    });
    for (const [outcome, count] of Object.entries(outcomes)) metrics.events.inc({ outcome }, count);
    for (const cookie of jar?.headers() ?? []) headers.push(["set-cookie", cookie]);
    const queued = stored.filter(Boolean).length;
    const { matched, unmatched, dropped } = outcomes;
    return { events: matched + unmatched + dropped, dropped, queued, repeats: stored.length - queued };
  };

  return async (request: Request, connection: Connection): Promise<Response> => {
    const origin = gate.allowedOrigin(request);
    const headers: [string, string][] = [["vary", "origin"]];
    if (origin) headers.push(["access-control-allow-origin", origin], ["access-control-allow-credentials", "true"]);
    if (request.method === "OPTIONS") {
      headers.push(["access-control-allow-methods", "POST"], ["access-control-allow-headers", "content-type"]);
      return new Response(null, {
        status: origin ? 204 : 403,
        headers: [...headers, ["access-control-max-age", "7200"]],
      });
    }
    headers.push(["content-type", "application/json"], ["cache-control", "no-store"]);
    try {
      const summary = await accept(request, headers, connection);
      metrics.requests.inc({ outcome: "accepted" });
      return new Response(JSON.stringify(summary), { status: 202, headers });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const { kind, status, message } = error;
      metrics.requests.inc({ outcome: kind });
      log.warn({ cause: kind, status }, "A request was refused.");
      if (status === 429 || status === 503) headers.push(["retry-after", "1"]);
      if (status === 401) headers.push(["www-authenticate", "Bearer"]);
      return new Response(JSON.stringify({ error: kind, message }), { status, headers });
    }
  };
}
