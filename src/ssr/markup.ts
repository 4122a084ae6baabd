import type { MarkupKind } from "../engine/compile/sides.js";
import { toHtml, toScriptJson } from "../templates/html-encoders.js";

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

const ATTRIBUTES = `(?:[^>"']|"[^"]*"|'[^']*')*`;
/** A comment, an element whose content is not markup, or any other tag. What is never closed is a bare `<`. */
const TOKEN = RegExp(
  `<!--.*?-->|<(script|style|textarea|title|noscript|iframe|xmp|noembed|noframes|template)(?=[\\s/>])(${ATTRIBUTES})>(.*?</\\1\\s*>)?|<(/?[a-z][^\\s/>]*)(${ATTRIBUTES})>|<[a-z!?/]`,
  "gis",
);
const IN_HEAD = /^(script|style|link|meta|noscript|template|title|base)$/;

/**
 * An author's HTML with the nonce on its scripts and styles. In a page's source, unlike in the DOM, HTML can swallow
 * what follows it or end the head early: such HTML is left to the browser.
 */
function withNonce(html: string, nonce: string, into: Markup["into"]): string | undefined {
  let isSafe = into === "body" || !html.replace(TOKEN, "").trim();
  const written = html.replace(TOKEN, (token, raw?: string, _rest?: string, content?: string, other?: string) => {
    const name = (raw ?? other)?.toLowerCase();
    if (!name) isSafe &&= token.length > 2;
    else if (
      raw
        ? !content || /<!--.*<script/is.test(content)
        : /^(plaintext|select|table|form)$/.test(name) && !html.toLowerCase().includes(`</${name}`)
    ) {
      isSafe = false;
    } else if (into === "head" && !IN_HEAD.test(name)) isSafe = false;
    // Of two attributes of one name, the first counts.
    return name && /^(script|style|link)$/.test(name) ? `<${name}${nonce}${token.slice(name.length + 1)}` : token;
  });
  return isSafe ? written : undefined;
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
    return html === undefined ? undefined : { into, html };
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
