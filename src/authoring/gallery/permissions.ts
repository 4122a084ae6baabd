import { isPlain } from "../../data-layer/values.js";
import type { CookieRule, Grants, KnownGrants, Listed } from "../../sandbox/grants.js";
import type { LaxJson } from "./lax-json.js";

type Settings = Record<string, unknown>;

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);
const rowsOf = (value: unknown): Settings[] => listOf(value).filter(isPlain);
const textsOf = (value: unknown): string[] => [...new Set(listOf(value).filter((item) => typeof item === "string"))];
const column = (rows: unknown, name: string): string[] => textsOf(rowsOf(rows).map((row) => row[name]));

/** A typed value: 1 is a text, 2 a list, 3 a map and 8 a boolean. */
function decode(typed: unknown): unknown {
  if (!isPlain(typed)) return;
  if (typed.type === 2) return listOf(typed.listItem).map(decode);
  if (typed.type !== 3) return typed.type === 8 ? typed.boolean : typed.string;
  const values = listOf(typed.mapValue);
  return Object.fromEntries(listOf(typed.mapKey).map((key, index) => [decode(key), decode(values[index])]));
}

const listed = (access: unknown, list: string[]): Listed => (access === "any" ? "any" : list);

/** The names in the rows that have a flag set. */
const flagged = (rows: unknown, name: string, flag: string): string[] =>
  column(
    rowsOf(rows).filter((row) => row[flag] === true),
    name,
  );
const access = (rows: unknown, name: string) => ({
  read: flagged(rows, name, "read"),
  write: flagged(rows, name, "write"),
});

const urls = (settings: Settings) => ({ urls: listed(settings.allowedUrls, textsOf(settings.urls)) });
const keys = (settings: Settings) => ({
  keys: listed(settings.allowedKeys ?? settings.eventDataAccess, textsOf(settings.keyPatterns)),
});

const URL_PARTS = ["protocol", "host", "port", "path", "query", "extension", "fragment"];

function urlParts(settings: Settings): KnownGrants["get_url"] {
  if ((settings.urlParts ?? "any") === "any") return { parts: "any", queryKeys: "any" };
  const parts = URL_PARTS.filter((part) => settings[part] === true);
  return {
    parts,
    queryKeys: settings.query ? listed(settings.queriesAllowed ?? "any", textsOf(settings.queryKeys)) : [],
  };
}

function request(settings: Settings): KnownGrants["read_request"] {
  if (settings.requestAccess === "any") return { parts: "any", headers: "any", queryKeys: "any" };
  const headers = column(settings.headerWhitelist, "headerName").map((name) => name.toLowerCase());
  const queryKeys = textsOf(rowsOf(settings.queryParameterWhitelist).flatMap(Object.values));
  return {
    parts: ["body", "path", "remoteAddress"].filter((part) => settings[`${part}Allowed`] === true),
    headers: settings.headersAllowed ? listed(settings.headerAccess, headers) : [],
    queryKeys: settings.queryParametersAllowed ? listed(settings.queryParameterAccess, queryKeys) : [],
  };
}

const cookieRule = ({ name, domain, path, secure, session }: Settings): CookieRule => ({
  name: String(name ?? ""),
  domain: String(domain ?? ""),
  path: String(path ?? ""),
  secure: secure === "secure" || secure === "non_secure" ? secure : "any",
  session: session === "session" || session === "non_session" ? session : "any",
});

const NORMAL_FORMS: { [Id in keyof KnownGrants]: (settings: Settings) => KnownGrants[Id] } = {
  logging: ({ environments }) => ({ environments: environments === "all" ? "all" : "debug" }),
  inject_script: urls,
  inject_hidden_iframe: urls,
  send_pixel: urls,
  send_http: urls,
  send_pixel_from_browser: urls,
  access_globals: ({ keys }) => ({ ...access(keys, "key"), execute: flagged(keys, "key", "execute") }),
  access_local_storage: ({ keys }) => access(keys, "key"),
  access_consent: ({ consentTypes }) => access(consentTypes, "consentType"),
  read_data_layer: keys,
  write_data_layer: keys,
  read_event_data: keys,
  use_custom_private_keys: ({ keys, keyIds }) => ({ keys: textsOf(keys ?? keyIds) }),
  get_cookies: ({ cookieAccess, cookieNames }) => ({ names: listed(cookieAccess, textsOf(cookieNames)) }),
  set_cookies: ({ allowedCookies }) => ({ cookies: rowsOf(allowedCookies).map(cookieRule) }),
  get_url: urlParts,
  get_referrer: urlParts,
  read_request: request,
};

const hasSettings = (id: string): id is keyof KnownGrants => Object.hasOwn(NORMAL_FORMS, id);

export function readPermissions({ value = [], refuseAt }: LaxJson): Grants {
  if (!Array.isArray(value)) return refuseAt(value, "the permissions must be a list. Write [] for none.");
  const entries = value.map((entry) => {
    const id: unknown = entry?.instance?.key?.publicId;
    if (typeof id !== "string") return refuseAt(entry, `this permission has no "instance.key.publicId". Add its id.`);
    const settings = Object.fromEntries(rowsOf(entry.instance.param).map(({ key, value }) => [key, decode(value)]));
    return [id, hasSettings(id) ? NORMAL_FORMS[id](settings) : {}];
  });
  return Object.fromEntries(entries);
}
