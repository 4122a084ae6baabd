import { SERVED_FIRST, SERVED_LAST } from "../templates/html-spent.js";
import { renameAttributes, TOKEN } from "../templates/html-tokens.js";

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

/** Whether a tag has an `on…` attribute, which no nonce covers. */
const hasHandler = (html: string): boolean =>
  renameAttributes(html, (name) => (/^on/i.test(name) ? "" : name)) !== html;

/**
 * An author's HTML with the nonce on its scripts and styles. It is undefined if it could break the page around it, or
 * if only the container can make its code run.
 */
export function withNonce(html: string, nonce: string, into: "head" | "body"): string | undefined {
  if (!staysInPlace(html, into) || (nonce && hasHandler(html))) return;
  // Of two attributes of one name, the first counts.
  return html.replace(TOKEN, (token) => token.replace(/^<(script|style|link)(?=[\s/>])/i, (start) => start + nonce));
}

const startOf = ([, raw, , , other]: RegExpMatchArray): string | undefined =>
  raw ?? (other?.startsWith("/") ? undefined : other);

/** Marks the ends of HTML that a restored copy of the page would run or request again, so that the container finds it. */
export function marked(html: string): string {
  const tags = [...html.matchAll(TOKEN)].flatMap((token) => {
    const name = startOf(token)?.toLowerCase();
    // A parser drops these tags, and routers drop `noscript`.
    return name && !/^(html|head|body|noscript)$/.test(name) ? { name, at: token.index + 1 + name.length } : [];
  });
  const [first, last] = [tags[0], tags.at(-1)];
  if (!first || !last || !tags.some(({ name }) => /^(script|img|iframe)$/.test(name))) return html;
  // What a script writes comes after it.
  const ended =
    last.name === "script"
      ? `${html}<template ${SERVED_LAST}></template>`
      : `${html.slice(0, last.at)} ${SERVED_LAST}${html.slice(last.at)}`;
  return `${ended.slice(0, first.at)} ${SERVED_FIRST}${ended.slice(first.at)}`;
}
