import { createHmac, hash } from "node:crypto";
import { readFileSync } from "node:fs";
import { getDomain } from "tldts";
import { read } from "../../data-layer/values.js";
import type { Received } from "../../manifest/relay.js";
import type { IncomingRequest, ServerHost } from "../../sandbox/server/host.js";
import { present } from "../../templates/vendors/ecommerce.js";

/** The parts of a server template's host that are the same in every kind of run. */

/** As at Google, the keys are in a file: `{ "keys": { "ID": "BASE64" } }`. */
function privateKey(id: string): Buffer {
  const file = process.env.SGTM_CREDENTIALS;
  let key: unknown;
  try {
    key = read(JSON.parse(readFileSync(file ?? "", "utf8")), ["keys", id]);
  } catch {
    // The parser's message would quote the file.
  }
  if (typeof key === "string") return Buffer.from(key, "base64");
  throw Error(`hmacSha256 has no key "${id}". Add it under "keys" in the JSON file that SGTM_CREDENTIALS names`);
}

export const digest: ServerHost["digest"] = (data, keyId) =>
  keyId === undefined ? hash("sha256", data, "buffer") : createHmac("sha256", privateKey(keyId)).update(data).digest();

/** The same numbers for the same seed. */
export function randomFrom(seed: string): () => number {
  let count = 0;
  return () => hash("sha256", `${count++} ${seed}`, "buffer").readUIntBE(0, 6) / 2 ** 48;
}

export const domainOf: ServerHost["domainOf"] = (address) => getDomain(address, { allowPrivateDomains: true });

/** The page's site, if the relay is on it: a browser takes no cookie for another. */
export function siteOf({ page }: Received, relayUrl = ""): string | undefined {
  const [site, relays] = [page.url, URL.canParse(relayUrl) ? relayUrl : page.url].map(domainOf);
  return site && site === relays ? site : undefined;
}

/** The request as if it had brought this event alone. What tells of the visitor is taken from the scrubbed event. */
export function requestOf({ name, id, time, data, state, page, consent, visitor, request }: Received): IncomingRequest {
  const { cookies = {}, headers, path = "", query = "" } = request ?? {};
  const cookie = Object.entries(cookies).flatMap(([key, values]) => values.map((value) => `${key}=${value}`));
  const known = {
    referer: headers?.referer || page.url || undefined,
    "user-agent": visitor.userAgent,
    "x-forwarded-for": visitor.ip,
    cookie: cookie.join("; ") || undefined,
  };
  return {
    method: "POST",
    path,
    query,
    cookies,
    headers: { ...headers, ...(present(known) as Record<string, string>) },
    ip: visitor.ip,
    body: () => JSON.stringify({ version: 1, events: [{ name, id, time, data, state, page, consent }] }),
  };
}

export interface Storage extends Pick<ServerHost, "storage"> {
  /** Takes back what was written through it, unless another run has written there since. */
  undo(): void;
}

export function storageIn(items = new Map<string, string>()): Storage {
  const changes = new Map<string, [before?: string, after?: string]>();
  const put = (key: string, json?: string): void =>
    void (json === undefined ? items.delete(key) : items.set(key, json));
  const set = (key: string, json?: string): void => {
    changes.set(key, [changes.has(key) ? changes.get(key)?.[0] : items.get(key), json]);
    put(key, json);
  };
  return {
    storage: { get: (key) => items.get(key), set, clear: () => [...items.keys()].forEach((key) => void set(key)) },
    undo() {
      for (const [key, [before, after]] of changes) if (items.get(key) === after) put(key, before);
    },
  };
}
