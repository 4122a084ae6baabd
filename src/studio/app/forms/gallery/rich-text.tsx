import { type ComponentChildren, createElement, type VNode } from "preact";
import { useMemo } from "preact/hooks";

/** A template's texts are a stranger's HTML. Only its words, their emphasis, its lists and its web links are shown. */

const KEPT = ["b", "strong", "i", "em", "code", "br", "p", "ul", "ol", "li"];
const DROPPED = ["a", "span", "div", "u", "font", "small", "img", "hr", "pre", "h\\d"];
/** Help also writes such things as <your id> and <script>, and means them as text. */
const NO_TAG = RegExp(`<(?!/?(${[...KEPT, ...DROPPED].join("|")})[\\s/>])`, "gi");

/** A parsed document loads nothing and runs nothing. */
const parse = (html: string): HTMLElement =>
  new DOMParser().parseFromString(`<body>${html.replace(NO_TAG, "&lt;")}`, "text/html").body;

export const plainText = (html = ""): string => (/[<&]/.test(html) ? parse(html).textContent : html).trim();

function draw(node: Node): ComponentChildren {
  if (!(node instanceof Element)) return node instanceof Text ? node.data : null;
  const { localName } = node;
  const children = [...node.childNodes].map(draw);
  const href = node.getAttribute("href")?.trim() ?? "";
  if (localName === "a" && /^https?:\/\//i.test(href)) {
    return createElement("a", { href, target: "_blank", rel: "noopener noreferrer" }, ...children);
  }
  if (localName === "ul" || localName === "ol") {
    const items = [...node.childNodes].filter((child) => child.textContent?.trim());
    return createElement(
      localName,
      null,
      ...items.map((child) =>
        createElement("li", null, ...(child.nodeName === "LI" ? [...child.childNodes] : [child]).map(draw)),
      ),
    );
  }
  return KEPT.includes(localName) ? createElement(localName === "li" ? "p" : localName, null, ...children) : children;
}

export function RichText({
  html,
  id,
  className = "help",
}: {
  html?: string;
  id?: string;
  className?: string;
}): VNode | null {
  const drawn = useMemo(() => (html ? draw(parse(html)) : null), [html]);
  return html ? (
    <div class={`rich ${className}`} id={id}>
      {drawn}
    </div>
  ) : null;
}
