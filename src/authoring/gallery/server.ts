import { isBranch } from "../../data-layer/values.js";
import { at, type Context, fail, type Use, use } from "../../engine/compile/context.js";
import { reachOf } from "../../engine/compile/origins.js";
import { compileTree, partsOf } from "../../engine/compile/values.js";
import { filled } from "../../engine/text.js";
import type { Getter } from "../../engine/types.js";
import type { Listed } from "../../sandbox/grants.js";
import { SERVER_GUARDS } from "../../sandbox/server/guards.js";
import { hostsIn } from "../../sandbox/server/hosts.js";
import { SERVER_APIS, serverChecks } from "../../sandbox/server/index.js";
import { endOf } from "../../sandbox/server/promise.js";
import type { Code } from "../../sandbox/types.js";
import { type ServerTemplate, serverTag, serverVariable, type TemplateParams } from "../../templates/relay/gallery.js";
import { usesOfEventKeys } from "../../templates/relay/server-event.js";
import type { RelayTemplate } from "../../templates/relay/template.js";
import { dataOf } from "./data.js";
import type { Values } from "./fields.js";
import { requiredOf } from "./required.js";
import type { GalleryTemplate } from "./types.js";

/** Compiles the tags and variables of server templates, which run on the relay. */

const requires = ({ compiled }: GalleryTemplate, ...names: string[]): boolean =>
  Object.keys(requiredOf(compiled, SERVER_APIS)).some((name) => names.includes(name));

/** All that the permissions let it read, and so what the container forwards and the queue keeps. */
function readsOf({ permissions }: GalleryTemplate): Use[] {
  const { get_cookies: cookies, read_event_data: event, read_request: request } = permissions;
  const each = (kind: string, names: Listed = []): Use[] =>
    (names === "any" ? ["*"] : names).map((name): Use => `request:${kind}.${name}`);
  const mayRead = (part: string): boolean => request?.parts === "any" || !!request?.parts.includes(part);
  return [
    // Every template's tag has a request, if only its method.
    "request:method",
    ...each("cookies", cookies?.names),
    ...each("headers", request?.headers),
    ...each("query", request?.queryKeys),
    ...(mayRead("path") ? (["request:path"] as const) : []),
    ...(mayRead("body") ? (["eventData:"] as const) : []),
    ...usesOfEventKeys(event?.keys ?? []),
  ];
}

const textsIn = (value: unknown): string[] =>
  typeof value === "string" ? [value] : isBranch(value) ? Object.values(value).flatMap(textsIn) : [];

/** The hosts that the code and the params name, with those of `env` values and of tables' outputs. */
function namedHosts({ code }: GalleryTemplate, data: Values, context: Context): string[] {
  const quiet: Context = { ...context, uses: new Set(), findings: undefined };
  const inParams = textsIn(data).flatMap((text) => reachOf(quiet, partsOf(quiet, text)).starts);
  const inCode = code.text.match(/https?:\/\/[^\s'"]+/g) ?? [];
  return [...new Set([...inCode, ...inParams].flatMap(hostsIn))];
}

/** A tree for `filled`, which gives `TemplateParams`. */
function compileParams(template: GalleryTemplate, params: Values, context: Context): unknown {
  const data = dataOf(template.fields, params);
  const sendsAnywhere = template.permissions.send_http?.urls === "any";
  return {
    data: compileTree(context, data),
    namedHosts: sendsAnywhere ? namedHosts(template, data, context) : undefined,
  };
}

const linked = ({ compiled, permissions }: GalleryTemplate, file: string, context: Context): ServerTemplate => ({
  file,
  code: context.importModule?.(file, context) as Code,
  apis: requiredOf(compiled, SERVER_APIS),
  checks: serverChecks(permissions, context.link),
  guards: SERVER_GUARDS,
  endOf,
});

export const relayTemplate = (template: GalleryTemplate, file: string, context: Context): RelayTemplate => ({
  template: file,
  runOn: ["relay"],
  gallery: { file, answersBrowser: requires(template, "setCookie", "sendPixelFromBrowser") },
  asksForPixels: requires(template, "sendPixelFromBrowser"),
  reads: () => readsOf(template),
  data: (params, inner) => compileParams(template, params, inner),
  run: context.link(serverTag, linked(template, file, context)),
});

export function relayVariable(template: GalleryTemplate, file: string, params: Values, context: Context): Getter {
  const { link, runOn, inside } = context;
  if (runOn !== "relay") {
    const mend = `Read it only in tags with "runOn: relay", or use a template for the web.`;
    fail(at(context, "template"), `"${file}" is a server's template, which runs on the relay only. ${mend}`);
  }
  use(context, "visitor", "relay", ...readsOf(template));
  const given = link(filled<TemplateParams>, compileParams(template, params, at(context, "params")));
  return link(serverVariable, linked(template, file, context), given, inside.at(-1) ?? file);
}
