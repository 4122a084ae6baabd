import { type Link, linkNow } from "../../manifest/match.js";
import { COMMON_APIS } from "../common/index.js";
import type { Grants } from "../grants.js";
import { accessCheck } from "../permissions/access.js";
import { consentCheck } from "../permissions/consent.js";
import { declaredCheck } from "../permissions/declared.js";
import { getCookiesCheck } from "../permissions/get-cookies.js";
import { globalsCheck } from "../permissions/globals.js";
import { COMMON_PERMISSIONS } from "../permissions/index.js";
import { keysCheck } from "../permissions/keys.js";
import { setCookiesCheck } from "../permissions/set-cookies.js";
import { urlPartsCheck } from "../permissions/url-parts.js";
import { urlsCheck } from "../permissions/urls.js";
import type { Check, Permission } from "../types.js";
import * as apis from "./apis.js";
import { narrowed } from "./policy.js";
import type { WebApi } from "./types.js";

/** By the name that `require` takes. */
export const WEB_APIS: Record<string, WebApi> = {
  ...COMMON_APIS,
  ...Object.fromEntries(Object.entries(apis).map(([name, api]) => [name.replace(/Api$/, ""), api])),
};

/** Makes a permission's check through `link`, having done what it can before. */
type Linking = (grant: never, link: Link) => Check;

const asIs =
  (permission: Permission): Linking =>
  (grant, link) =>
    link(permission, grant);

/** By id, each with the names under which a page's policy is told of a use. */
const PERMISSIONS = new Map<string, [Linking, ...names: string[]]>(
  Object.entries({
    ...Object.fromEntries(
      Object.entries(COMMON_PERMISSIONS).map(([id, check]): [string, [Linking]] => [id, [asIs(check)]]),
    ),
    access_consent: [asIs(consentCheck), "consentType", "operation"],
    access_globals: [globalsCheck, "operation", "key"],
    access_local_storage: [asIs(accessCheck), "operation", "key"],
    get_cookies: [asIs(getCookiesCheck), "name"],
    get_referrer: [asIs(urlPartsCheck), "component", "queryKey"],
    get_url: [asIs(urlPartsCheck), "component", "queryKey"],
    inject_hidden_iframe: [urlsCheck, "url"],
    inject_script: [urlsCheck, "url"],
    read_analytics_storage: [asIs(declaredCheck)],
    read_character_set: [asIs(declaredCheck)],
    read_data_layer: [asIs(keysCheck), "key"],
    read_title: [asIs(declaredCheck)],
    send_pixel: [urlsCheck, "url"],
    set_cookies: [asIs(setCookiesCheck), "name", "options"],
    write_data_layer: [asIs(keysCheck), "key"],
  }),
);

/** The checks of the permissions that a template declares. One that the web does not have stays refused. */
export function webChecks(grants: Grants, link: Link = linkNow): Record<string, Check> {
  const entries = Object.entries(grants).flatMap(([id, grant]) => {
    const [make, ...names] = PERMISSIONS.get(id) ?? [];
    return make ? [[id, link(narrowed, make(grant as never, link), id, names)]] : [];
  });
  return Object.fromEntries(entries);
}
