import { type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import { attributeOf, builtIn, closest, isElement, matches } from "../manifest/dom.js";
import { eventValue } from "./event.js";
import { unknownField } from "./names.js";

/** Attributes are always text. Properties are not: a form's field can shadow `id`, and SVG has objects for both. */
export const elementAttribute =
  (name: string): Getter =>
  ({ event }) =>
    event?.element && (attributeOf(event.element, name) ?? "");

/** `productId` is `data-product-id`, as in `dataset`, or else `data-productId` as people also write it. */
export const elementData =
  (name: string): Getter =>
  ({ event }) =>
    event?.element &&
    (attributeOf(event.element, `data-${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`) ??
      attributeOf(event.element, `data-${name}`) ??
      undefined);

/** Where a visitor types. */
const TYPED = "textarea,[contenteditable]:not([contenteditable=false])";

function textWithin(element: Element): string {
  let text = "";
  for (const node of builtIn(element, "childNodes")) {
    if (!isElement(node)) text += node.nodeType === node.COMMENT_NODE ? "" : node.textContent;
    else if (!matches(node, `script,style,noscript,${TYPED}`)) text += textWithin(node);
  }
  return text;
}

/** An element's text on one line, without the code inside it and without anything that a visitor may have typed. */
export function textOf(element?: Element | null): string | undefined {
  if (!element) return;
  if (closest(element, TYPED) || builtIn(builtIn(element, "ownerDocument"), "designMode") === "on") return "";
  // An input's value is its text only if it is a button.
  const isButton = matches(element, "input[type=submit],input[type=button],input[type=reset]");
  return (isButton ? (element as HTMLInputElement).value : textWithin(element)).replace(/\s+/g, " ").trim();
}

export const elementText: Getter = ({ event }) => textOf(event?.element);

/** The whole address of the link that the element is, or is inside; or of a form's action. */
export const elementHref: Getter = ({ event }) => {
  const element = event?.element;
  if (!element) return;
  const link = closest(element, "a,area");
  const written = link?.getAttribute("href") ?? link?.getAttribute("xlink:href") ?? attributeOf(element, "action");
  try {
    return written === null ? "" : new URL(written, builtIn(element, "baseURI")).href;
  } catch {
    return written;
  }
};

export const elementSource: PlaceholderSource = {
  placeholder: "element",
  getter(path, context) {
    const { link } = context;
    use(context, "visitor", "dom");
    if (path.startsWith("data.")) return link(elementData, path.slice(5));
    if (path === "id" || path === "classes") return link(elementAttribute, path === "id" ? "id" : "class");
    if (path === "text") return elementText;
    if (path === "href") return elementHref;
    if (!path) return link(eventValue, ["element"]);
    return unknownField(context, "element", path, ["id", "text", "href", "classes", "data.NAME"]);
  },
};
