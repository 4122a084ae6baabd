import { read } from "../data-layer/values.js";
import { type PlaceholderSource, use } from "../engine/compile/context.js";
import { needPreviousPage } from "../engine/compile/triggers.js";
import type { Getter, Page, Scope } from "../engine/types.js";
import { named, unknownField } from "./names.js";

export const pageOfScope = ({ engine, page }: Scope): Page => page ?? engine.page();

export const pageUrl: Getter<string> = (scope) => pageOfScope(scope).url;
export const pagePath: Getter = (scope) => pageOfScope(scope).path;
export const pageTitle: Getter = (scope) => pageOfScope(scope).title;
export const pagePrevious: Getter = (scope) => pageOfScope(scope).previous ?? pageReferrer(scope);
export const pageReferrer: Getter = ({ engine }) => engine.host.referrer?.();

export const addressPart =
  (pattern: RegExp): Getter<string | undefined> =>
  (scope) =>
    pattern.exec(pageUrl(scope))?.[1];

export const pathParam =
  (name: string): Getter =>
  (scope) =>
    read(scope.tag.match?.(pageOfScope(scope)), [name]);

const HOST = /^[^/?#]*\/\/(?:[^/?#]*@)?([^/?#]*)/;
const HOSTNAME = /^[^/?#]*\/\/(?:[^/?#]*@)?(\[[^\]]*\]|[^/?#:]*)/;
const QUERY = /^[^?#]*\?([^#]*)/;
const HASH = /#(.*)/;

export const pageSource: PlaceholderSource = {
  placeholder: "page",
  getter(path, context) {
    const { link } = context;
    use(context, "visitor", "page");
    if (/^(url|host|hostname)$/.test(path)) use(context, "origin");
    if (path.startsWith("params.")) return link(pathParam, path.slice(7));
    switch (path) {
      case "url":
        return pageUrl;
      case "path":
        return pagePath;
      case "host":
        return link(addressPart, HOST);
      case "hostname":
        return link(addressPart, HOSTNAME);
      case "query":
        return link(addressPart, QUERY);
      case "hash":
        // Browsers do not send it to a server.
        use(context, "dom");
        return link(addressPart, HASH);
      case "title":
        use(context, "dom");
        return pageTitle;
      case "referrer":
        use(context, "referrer");
        return pageReferrer;
      case "previous":
        needPreviousPage(context);
        // The relay sees no page views, so the container tells it.
        if (context.runOn === "relay") use(context, "dom");
        return pagePrevious;
      default:
        return unknownField(context, "page", path, [
          "url",
          "path",
          "host",
          "hostname",
          "query",
          "hash",
          "title",
          "referrer",
          "previous",
          "params.NAME",
        ]);
    }
  },
};

/** The query of an address. A site that routes by the hash has a second one there, which is the route's own and wins. */
export function queryOf(url: string, hashRouting?: boolean): URLSearchParams {
  const inHash = (hashRouting && /#[^?]*\?([^#]*)/.exec(url)?.[1]) || "";
  return new URLSearchParams(`${inHash}&${QUERY.exec(url)?.[1] ?? ""}`);
}

export const queryValue =
  (name: string, hashRouting?: boolean): Getter =>
  (scope) =>
    queryOf(pageUrl(scope), hashRouting).get(name) ?? undefined;

export const querySource: PlaceholderSource = {
  placeholder: "query",
  getter(name, context) {
    const { hashRouting } = context.manifest;
    use(context, "page");
    // A server is not sent the hash, so it leaves such a tag to the browser.
    if (hashRouting && (context.runOn ?? "browser") === "browser") use(context, "hash");
    return context.link(queryValue, named(context, "query", name), hashRouting || undefined);
  },
};
