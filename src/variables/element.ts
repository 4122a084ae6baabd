import { type PlaceholderSource, use } from "../engine/compile/context.js";
import type { Getter } from "../engine/types.js";
import { eventValue } from "./event.js";
import { unknownField } from "./names.js";

/** Attributes are always text. Properties are not: a form's field can shadow `id`, and SVG has objects for both. */
export const elementAttribute =
  (name: string): Getter =>
  ({ event }) =>
    event?.element && (event.element.getAttribute(name) ?? "");

export const elementData =
  (name: string): Getter =>
  ({ event }) =>
    event?.element?.getAttribute(`data-${name}`) ?? undefined;

export const textOf = (element?: Element | null): string | undefined =>
  element?.textContent?.replace(/\s+/g, " ").trim();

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
    if (path.startsWith("data.")) return link(elementData, path.slice(5).replace(/[A-Z]/g, "-$&").toLowerCase());
    if (path === "id" || path === "classes") return link(elementAttribute, path === "id" ? "id" : "class");
    if (path === "text") return elementText;
    if (path === "href") return elementHref;
    if (!path) return link(eventValue, ["element"]);
    return unknownField(context, "element", path, "id, text, href, classes or data.NAME");
  },
};
