import { read } from "../data-layer/values.js";
import { type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import { named, unknownField } from "./names.js";

export const pageUrl: Getter<string> = ({ engine }) => engine.page().url;
export const pagePath: Getter = ({ engine }) => engine.page().path;
export const pageTitle: Getter = ({ engine }) => engine.host.window?.document.title;
export const pageReferrer: Getter = ({ engine }) => engine.host.referrer?.();

export const addressPart =
  (pattern: RegExp): Getter<string | undefined> =>
  (scope) =>
    pattern.exec(pageUrl(scope))?.[1];

export const pathParam =
  (name: string): Getter =>
  ({ engine, tag }) =>
    read(tag.match?.(engine.page()), [name]);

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
          "params.NAME",
        ]);
    }
  },
};

export const queryValue =
  (name: string): Getter =>
  (scope) =>
    new URLSearchParams(addressPart(QUERY)(scope)).get(name) ?? undefined;

export const querySource: PlaceholderSource = {
  placeholder: "query",
  getter(name, context) {
    use(context, "page");
    return context.link(queryValue, named(context, "query", name));
  },
};
