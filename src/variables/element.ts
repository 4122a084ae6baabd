import { type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import { eventValue } from "./event.js";
import { unknownField } from "./names.js";

/** Attributes are always text. Properties are not: a form's field can shadow `id`, and SVG has objects for both. */
export const elementAttribute =
  (name: string): Getter =>
  ({ event }) =>
    event?.element && (event.element.getAttribute(name) ?? "");

/** `productId` is `data-product-id`, as in `dataset`, or else `data-productId` as people also write it. */
export const elementData =
  (name: string): Getter =>
  ({ event }) =>
    event?.element?.getAttribute(`data-${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`) ??
    event?.element?.getAttribute(`data-${name}`) ??
    undefined;

/** An input's value is its text only if it is a button: in any other it is what the visitor typed. */
export function textOf(element?: Element | null): string | undefined {
  const isButton = element?.matches("input[type=submit],input[type=button],input[type=reset]");
  return (isButton ? (element as HTMLInputElement).value : element?.textContent)?.replace(/\s+/g, " ").trim();
}

export const elementText: Getter = ({ event }) => textOf(event?.element);

/** The whole address of the link that the element is, or is inside; or of a form's action. */
export const elementHref: Getter = ({ event }) => {
  const element = event?.element;
  const link = element?.closest("a,area");
  const written = link?.getAttribute("href") ?? link?.getAttribute("xlink:href") ?? element?.getAttribute("action");
  try {
    return element && (written === null ? "" : new URL(written ?? "", element.baseURI).href);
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
