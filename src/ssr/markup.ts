import type { MarkupKind } from "../engine/compile/context.js";
import { toHtml, toScriptJson } from "../templates/html-encoders.js";
import { marked, withNonce } from "./own-html.js";

/** What one firing adds to a page. */
export interface Markup {
  into: "head" | "body";
  html: string;
  /** The address of the script that it loads. */
  script?: string;
}

/** `nonce` and `mark` are whole attributes, each with the space before it. Undefined leaves the firing to the browser. */
type Writer = (params: Record<string, unknown>, nonce: string, mark: () => string) => Markup | undefined;

export function attribute(name: string, value: unknown): string {
  const text = String(value);
  return ` ${name}="${/["'<>\r\n]/.test(text) ? toHtml(text) : text.replaceAll("&", "&amp;")}"`;
}

export const WRITERS: Record<MarkupKind, Writer> = {
  script({ url, attributes }, nonce) {
    const own = Object.entries(attributes ?? {}).map(([name, value]) => attribute(name, value));
    const html = `<script async${attribute("src", url)}${nonce}${own.join("")}></script>`;
    return url ? { into: "head", html, script: String(url) } : undefined;
  },
  // Firefox requests an image twice if its preloader gets an empty answer. `lazy` keeps the preloader off, the hand-over
  // lifts it, and with JavaScript off browsers ignore it.
  pixel: ({ url }) =>
    url
      ? { into: "body", html: `<img${attribute("src", url)} alt="" hidden loading="lazy" data-tagwright>` }
      : undefined,
  html(params, nonce) {
    const into = params.into === "head" ? "head" : "body";
    const html = withNonce(String(params.html), nonce, into);
    return html === undefined ? undefined : { into, html: marked(html) };
  },
  style: ({ css }, nonce, mark) => ({
    into: "head",
    html: `<style${nonce}${mark()}>${String(css).replace(/<\/(?=style)/gi, "<\\/")}</style>`,
  }),
  jsonld: ({ data }, nonce, mark) => ({
    into: "head",
    html: `<script type="application/ld+json"${nonce}${mark()}>${toScriptJson(data)}</script>`,
  }),
};
