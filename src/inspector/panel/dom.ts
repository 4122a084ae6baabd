/** Views are made of elements and text nodes, never of markup: a page's data stays text, and Trusted Types has nothing to refuse. */

type Handlers = Record<string, ((event: never) => void) | undefined>;
export type Child = Node | string | number | false | undefined | Child[];
export type Props = Record<string, string | number | boolean | undefined | ((event: never) => void)>;

const handlers = new WeakMap<EventTarget, Handlers>();

/** An element, named as in `button.row.selected`. A prop such as `onclick` is a handler, and any other an attribute. */
export function h(name: string, props: Props = {}, ...children: Child[]): HTMLElement {
  const [tag = "div", ...classes] = name.split(".");
  const element = document.createElement(tag);
  const own: Handlers = {};
  element.classList.add(...classes.filter(Boolean));
  for (const [key, value] of Object.entries(props)) {
    if (typeof value === "function") own[key.slice(2)] = value;
    else if (value !== undefined) element.setAttribute(key, String(value));
  }
  handlers.set(element, own);
  const add = (child: Child): void => {
    if (Array.isArray(child)) child.forEach(add);
    else if (child || child === 0) element.append(typeof child === "object" ? child : String(child));
  };
  add(children);
  return element;
}

/** Runs the handlers on an event's path. One listener can so serve a whole view, from anywhere above it. */
export function handle(event: Event): void {
  for (const target of event.composedPath()) {
    if (!event.defaultPrevented) handlers.get(target)?.[event.type]?.(event as never);
  }
}

const keyOf = (node: Node): string => `${node.nodeName} ${(node as HTMLElement).dataset?.key ?? ""}`;

function patchNode(node: Node, wanted: Node): void {
  if (!(node instanceof Element && wanted instanceof Element)) {
    if (node.nodeValue !== wanted.nodeValue) node.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of node.getAttributeNames()) if (!wanted.hasAttribute(name)) node.removeAttribute(name);
  for (const { name, value } of wanted.attributes)
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  handlers.set(node, handlers.get(wanted) ?? {});
  patch(node, [...wanted.childNodes]);
}

/** Makes a parent's children look like the wanted ones. Nodes are kept, and with them focus, scrolling and selection. */
export function patch(parent: Node, wanted: Node[]): void {
  const spare = new Map<string, Node[]>();
  for (const node of parent.childNodes) spare.set(keyOf(node), [...(spare.get(keyOf(node)) ?? []), node]);
  const nodes = wanted.map((next) => {
    const node = spare.get(keyOf(next))?.shift();
    if (node) patchNode(node, next);
    return node ?? next;
  });
  for (const node of [...spare.values()].flat()) parent.removeChild(node);
  let place = parent.firstChild;
  for (const node of nodes) {
    if (node === place) place = place.nextSibling;
    else parent.insertBefore(node, place);
  }
}

const SVG = "http://www.w3.org/2000/svg";

const ICONS = {
  mark: "M2.5 3.5v4l6 6 5-5-6-6h-4zM5.5 5.5h.01",
  ok: "M3.5 8.5l3 3 6-7",
  open: "M8 3a5 5 0 100 10A5 5 0 008 3z",
  close: "M4 4l8 8M12 4l-8 8",
  minimise: "M3.5 12h9",
  back: "M10 3.5L5.5 8l4.5 4.5",
  unfold: "M6 3.5L10.5 8 6 12.5",
  save: "M8 2.5v8M4.5 7.5L8 11l3.5-3.5M3 13.5h10",
  widen: "M5 5L2 8l3 3M11 5l3 3-3 3M2.5 8h11",
  side: "M2.5 3.5h11v9h-11zM7 3.5v9",
  restart: "M3 8a5 5 0 101.6-3.7L3 6M3 2.5V6h3.5",
  load: "M4 2.5h5l3 3v8H4zM9 2.5v3h3",
  navigation: "M2.5 8h10M9 4.5L12.5 8 9 11.5",
  pageView: "M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8zM8 6.5a1.5 1.5 0 100 3 1.5 1.5 0 000-3z",
  event: "M9 2L3.5 9H8l-1 5 5.5-7H8z",
  state: "M6 2.5C3 2.5 5.5 8 2.5 8c3 0 .5 5.5 3.5 5.5M10 2.5c3 0 .5 5.5 3.5 5.5-3 0-.5 5.5-3.5 5.5",
  consent: "M8 2l5 2v4c0 3-2.5 5-5 6-2.5-1-5-3-5-6V4z",
  interaction: "M3.5 2.5l9 5-4 1.5-1.5 4z",
  error: "M8 2.5l6 10.5H2zM8 6.5v3M8 11.2h.01",
  change: "M8 2.5a5.5 5.5 0 100 11 5.5 5.5 0 000-11zM8 5v3l2 1.5",
};

export type Icon = keyof typeof ICONS;

export function icon(name: Icon): Element {
  const svg = document.createElementNS(SVG, "svg");
  const path = document.createElementNS(SVG, "path");
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", ICONS[name]);
  svg.append(path);
  return svg;
}
