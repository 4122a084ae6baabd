import { hash, randomInt, randomUUID } from "node:crypto";
import { parse, serialize } from "hono/utils/cookie";
import { getDomain } from "tldts";
import type { Received, ResolvedSettings } from "../../manifest/relay.js";
import { queryOf } from "../../variables/page.js";

const SESSION_SECONDS = 30 * 60;
const META_SECONDS = 90 * 86_400;
/** Browsers keep no cookie longer. */
const LONGEST_SECONDS = 400 * 86_400;

type Options = { maxAge: number; domain?: string; httpOnly?: boolean };

/** A browser request's cookies, and those that its answer sets. */
export interface Jar {
  /** As they came with the request. */
  sent: Record<string, string>;
  /** As they will be once the answer has arrived. */
  values: Record<string, string>;
  /** The same in all requests that a browser sends before it has had an answer, and so before it has our cookies. */
  seed?: string;
  set(name: string, value: string, options: Options): void;
  /** The values of the answer's `Set-Cookie` headers. */
  headers(): string[];
}

export function openJar({ headers }: Request, seed?: string): Jar {
  const secure = headers.get("origin")?.startsWith("https:");
  const sent = parse(headers.get("cookie") ?? "");
  const values = { ...sent };
  const changed = new Map<string, Options>();
  return {
    sent,
    values,
    seed,
    set(name, value, options) {
      values[name] = value;
      changed.set(name, options);
    },
    headers: () =>
      [...changed].map(([name, options]) =>
        serialize(name, values[name] ?? "", { path: "/", sameSite: "Lax", secure, ...options }),
      ),
  };
}

/** In the form of a random UUID. */
const newVisitor = ({ seed }: Jar): string =>
  seed
    ? hash("sha256", `visitor ${seed}`).replace(/(.{8})(.{4})(.{3})(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5")
    : randomUUID();

/** A session is named by its start in epoch seconds. A seed starts with the time at which it was made. */
const newSession = ({ seed = "" }: Jar): string =>
  /^\d{10}(?=\d{3}\.)/.exec(seed)?.[0] ?? `${Math.floor(Date.now() / 1000)}`;

/** Gives a consenting visitor's event an id and a session. A denial takes the cookies away again. */
export function identify(event: Received, jar: Jar, { cookie }: ResolvedSettings): void {
  if (!cookie) return;
  const { name, domain, lifetime } = cookie;
  const session = `${name}_session`;
  const choices = cookie.consent.map((purpose) => event.consent[purpose]);
  const set = (key: string, value: string, maxAge: number): void =>
    jar.set(key, value, { maxAge, domain, httpOnly: true });

  if (choices.includes(false)) for (const key of [name, session]) if (jar.values[key]) set(key, "", 0);
  if (!choices.every(Boolean)) return;
  event.visitor.id = /^[\w-]{16,64}$/.exec(jar.values[name] ?? "")?.[0] ?? newVisitor(jar);
  event.visitor.session = /^\d{10}$/.exec(jar.values[session] ?? "")?.[0] ?? newSession(jar);
  set(name, event.visitor.id, Math.min(Math.ceil(lifetime / 1000), LONGEST_SECONDS));
  set(session, event.visitor.session, SESSION_SECONDS);
}

/**
 * Gives an event for Meta the cookies that a blocked Pixel could not make. They are set for the site's whole domain,
 * where the Pixel looks for them, which only a relay on that domain can do.
 */
export function addMetaCookies(event: Received, jar: Jar | undefined, settings: ResolvedSettings): void {
  const { url, remove, hashRouting } = settings;
  // An earlier event of the request may have made them.
  for (const name of ["_fbp", "_fbc"]) {
    const made = jar?.values[name];
    if (made && made !== jar?.sent[name] && event.cookies[name] === jar?.sent[name]) event.cookies[name] = made;
  }
  const isComplete = (event.cookies._fbp || !jar) && !event.page.url.includes("fbclid=");
  const page = !isComplete && URL.parse(event.page.url);
  if (!page) return;
  const siteOf = (hostname: string): string | undefined =>
    getDomain(hostname, { allowPrivateDomains: true }) ?? undefined;
  const domain = siteOf(page.hostname);
  const relay = URL.parse(url ?? "")?.hostname ?? page.hostname;
  const ownJar = (siteOf(relay) ?? relay) === (domain ?? page.hostname) ? jar : undefined;
  const start = `fb.${domain ? domain.split(".").length - 1 : 1}`;
  const keep = (name: string, value: string): void => {
    if (remove.includes(`cookie.${name}`)) return;
    event.cookies[name] = value;
    ownJar?.set(name, value, { maxAge: META_SECONDS, domain });
  };

  const click = /^[\w-]{1,500}$/.exec(queryOf(page.href, hashRouting).get("fbclid") ?? "")?.[0];
  if (click && event.cookies._fbc?.split(".")[3] !== click) keep("_fbc", `${start}.${event.time}.${click}`);
  if (!ownJar || event.cookies._fbp) return;
  const { seed } = ownJar;
  if (seed) {
    const number = 1e9 + (hash("sha256", `_fbp ${seed}`, "buffer").readUIntBE(0, 6) % 9e9);
    keep("_fbp", `${start}.${newSession(ownJar)}000.${number}`);
  } else keep("_fbp", `${start}.${event.time}.${randomInt(1e9, 1e10)}`);
}
