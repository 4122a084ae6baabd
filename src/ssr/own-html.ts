const ATTRIBUTES = `(?:[^>"']|"[^"]*"|'[^']*')*`;
/** A comment, an element whose content is not markup, or any other tag. What is never closed is a bare `<`. */
const TOKEN = RegExp(
  `<!--.*?-->|<(script|style|textarea|title|noscript|iframe|xmp|noembed|noframes|template)(?=[\\s/>])(${ATTRIBUTES})>(.*?</\\1\\s*>)?|<(/?[a-z][^\\s/>]*)(${ATTRIBUTES})>|<[a-z!?/]`,
  "gis",
);
const IN_HEAD = /^(script|style|link|meta|noscript|template|title|base)$/;

/** Elements that change how a browser reads all that follows, until they are closed. */
const MUST_CLOSE = /^(plaintext|select|table|form)$/;

/** In a page's source, unlike in the DOM, HTML can swallow what follows it, or end the head early. */
function staysInPlace(html: string, into: "head" | "body"): boolean {
  if (into === "head" && html.replace(TOKEN, "").trim()) return false;
  return [...html.matchAll(TOKEN)].every(([token, raw, , content, other]) => {
    const name = (raw ?? other)?.toLowerCase();
    if (!name) return token.startsWith("<!--");
    if (into === "head" && !IN_HEAD.test(name)) return false;
    if (raw) return !!content && !/<!--.*<script/is.test(content);
    return !MUST_CLOSE.test(name) || html.toLowerCase().includes(`</${name}`);
  });
}

/** An author's HTML with the nonce on its scripts and styles, or undefined if it could break the page around it. */
export function withNonce(html: string, nonce: string, into: "head" | "body"): string | undefined {
  if (!staysInPlace(html, into)) return;
  // Of two attributes of one name, the first counts.
  return html.replace(TOKEN, (token) => token.replace(/^<(script|style|link)(?=[\s/>])/i, (start) => start + nonce));
}
