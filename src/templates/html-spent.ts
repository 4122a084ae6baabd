import { SPENT } from "../engine/scripts.js";
import { later, listenTo } from "../engine/signals.js";
import type { Engine, Feature } from "../engine/types.js";
import { isElement, matches, selectAll } from "../manifest/dom.js";

/**
 * Routers restore a page from a copy, made by cloning or as text, and a copy would run scripts and request pixels
 * again. Only attributes reach a copy, so what has done its work is given attributes under which a browser leaves it alone.
 */

/** The attributes of the first and the last element that a server wrote. A cached container may meet a later release's. */
export const SERVED_FIRST = "data-tagwright-first";
export const SERVED_LAST = "data-tagwright-last";

const ACTIVE = "script,img,iframe";

type Loader = HTMLImageElement | HTMLIFrameElement;

export const isCode = (script: Element): boolean =>
  /^(|module|.*(java|ecma)script)$/i.test(script.getAttribute("type")?.trim() ?? "");

const isTiny = (element: Loader): boolean =>
  (["width", "height"] as const).every((side) =>
    /^[01](px)?$/.test(element.style[side] || (element.getAttribute(side) ?? "")),
  );

/** An image of no stated size shows what it is once it has arrived, or has proved to be no image. */
const isBlank = (element: Loader, hasFailed: boolean): boolean =>
  "complete" in element &&
  element.complete &&
  (hasFailed ? !element.alt : element.naturalWidth * element.naturalHeight === 1);

const isUnseen = (element: Loader): boolean =>
  element.isConnected ? !element.getClientRects().length : !!element.hidden || element.style.display === "none";

/** A browser never requests what is both lazy and not displayed. What the visitor can see is content, and comes back. */
function spendLoader(engine: Engine, element: Loader): void {
  const { window } = engine.host;
  if (!window) return;
  let hasFailed = "complete" in element && element.complete && !!element.currentSrc && !element.naturalWidth;
  let undo: (() => void) | undefined;

  const putAway = (): void => {
    // One that its author made lazy may not have started.
    if (element.loading === "lazy" && !("complete" in element && element.complete)) return;
    const isPixel = isTiny(element) || isBlank(element, hasFailed);
    if (!isPixel && !isUnseen(element)) return;
    const { hidden, loading } = element;
    element.loading = "lazy";
    if (isPixel) element.hidden = true;
    undo = () => {
      element.loading = loading;
      if (isPixel) element.hidden = hidden;
    };
  };
  const judge = (): void => {
    const address = element.getAttribute("src");
    if (!address) return;
    if (!undo) putAway();
    if (!undo || !hasFailed) return;
    // Chromium requests the clone of an image that failed as soon as it has copied `src`, so that must come last.
    hasFailed = false;
    element.removeAttribute("src");
    element.setAttribute("src", address);
    observer.takeRecords();
  };
  // The request must be under way first.
  const judgeSoon = (): unknown => later(engine, 0, judge);

  // A script may give it a new address, or open a frame out.
  const observer = new window.MutationObserver((records) => {
    const isNew = records.some(({ attributeName }) => attributeName === "src");
    if (!isNew && (isTiny(element) || "complete" in element)) return;
    hasFailed &&= !isNew;
    undo?.();
    undo = undefined;
    judgeSoon();
  });
  observer.observe(element, { attributeFilter: ["src", "style", "width", "height"] });
  for (const type of ["load", "error"]) {
    element.addEventListener(type, () => {
      hasFailed = type === "error";
      judgeSoon();
    });
  }
  judgeSoon();
}

function spendOne(engine: Engine, element: Element): void {
  if (element.localName !== "script") spendLoader(engine, element as Loader);
  // An empty script has not started, and may yet be given an address.
  else if (isCode(element) && (element.hasAttribute("src") || element.textContent)) element.setAttribute("type", SPENT);
}

/** The scripts, images and frames among these nodes, and inside them. */
const activeIn = (nodes: Node[]): Element[] =>
  nodes.filter(isElement).flatMap((element) => (matches(element, ACTIVE) ? element : selectAll(element, ACTIVE)));

/** Keeps a copy of each element from doing again what the element has begun. */
export function spend(engine: Engine, elements: Iterable<Element>): void {
  for (const element of elements) spendOne(engine, element);
}

/** Does the work, and spends what it has added to the page, such as the script that a vendor's snippet inserts. */
export function spendAdded(engine: Engine, window: Window & typeof globalThis, work: () => void): void {
  const observer = new window.MutationObserver(() => {});
  observer.observe(window.document, { childList: true, subtree: true });
  work();
  const added = observer.takeRecords().flatMap(({ addedNodes }) => [...addedNodes]);
  observer.disconnect();
  spend(engine, new Set(activeIn(added)));
}

/** Spends what a server has written for `html` tags, once the page is parsed. */
export const spendServedHtml: Feature = (engine) => {
  const { window, global } = engine.host;
  if (!window || !(global as { _tagwright?: { served?: object } } | undefined)?._tagwright?.served) return;
  const { document } = window;
  const search = (): void => {
    let stretch: Element[] | undefined;
    for (const element of selectAll(document, `${ACTIVE},[${SERVED_FIRST}],[${SERVED_LAST}]`)) {
      if (matches(element, `[${SERVED_FIRST}]`)) stretch = [];
      if (matches(element, ACTIVE)) stretch?.push(element);
      if (!matches(element, `[${SERVED_LAST}]`)) continue;
      spend(engine, stretch ?? []);
      stretch = undefined;
    }
  };
  if (document.readyState === "loading") engine.on("dispose", listenTo(document, "DOMContentLoaded", search));
  else search();
};
