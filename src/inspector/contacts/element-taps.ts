import { intercept } from "./intercept.js";
import { announce, type Follower, type Taps, tellStatus } from "./taps.js";

/** The requests that images, frames and scripts make. */

const LOADERS = ["img", "iframe", "script"] as const;

const STAND_INS = {
  img: "data:image/gif;base64,R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAIBRAA7",
  iframe: "about:blank",
  script: "data:text/javascript,",
};

/** Browsers tell the status for the page's own origin only, and not all of them do. */
function statusOf(url: string): number {
  const timing = performance.getEntriesByName(url).at(-1);
  return Number(timing && "responseStatus" in timing ? timing.responseStatus : 0);
}

function watch(element: Element, url: string, follower: Follower): void {
  const settle = ({ type }: Event): void => {
    const status = statusOf(url);
    element.removeEventListener("load", settle);
    element.removeEventListener("error", settle);
    if (element.localName === "script") {
      // A template that stops its library raises this event itself.
      if (type === "load") follower.tell("answered", "has loaded");
      else if (element.ownerDocument !== document) follower.tell("unsure", "was cancelled");
      else follower.tell("failed", "could not be loaded");
    } else if (type === "load" || status) tellStatus(follower, status);
    // An empty answer is an error to an image too.
    else follower.tell("unsure", "brought no image: it failed, or its answer was empty");
  };
  follower.tell("pending");
  element.addEventListener("load", settle);
  element.addEventListener("error", settle);
}

export function tapElements(taps: Taps): void {
  const { setAttribute } = Element.prototype;
  /** The address that each element was last given, and whether it has a stand-in's instead. */
  const known = new WeakMap<Element, { url: string; isKept: boolean }>();

  /** Gives the address that the element is to load. `whenMade` runs its task once the request is sure to be made. */
  const divert = (element: Element, address: unknown, whenMade = (task: () => void) => task()): unknown => {
    const by = LOADERS.find((name) => name === element.localName);
    if (!by || /^(data|about):/.test(String(address))) return address;
    const [isKept, follower] = announce(taps, { by, method: "GET", source: element }, address);
    const url = isKept || follower ? new URL(String(address), document.baseURI).href : "";
    known.set(element, { url, isKept });
    if (follower) whenMade(() => (isKept ? follower.tell("kept") : watch(element, url, follower)));
    if (!isKept) return address;
    element.removeAttribute("integrity");
    element.removeAttribute("srcset");
    if (by !== "script") return STAND_INS[by];
    Object.defineProperty(element, "integrity", { value: "", writable: true, configurable: true });
    element.addEventListener("load", () => follower?.answeredByStandIn?.(), { once: true, capture: true });
    return STAND_INS.script + encodeURIComponent(follower?.standIn ?? "");
  };

  for (const { prototype } of [HTMLImageElement, HTMLIFrameElement, HTMLScriptElement]) {
    intercept<Element>(prototype, "src", (proceed, [address], element) => proceed(divert(element, address)));
    const read = Object.getOwnPropertyDescriptor(prototype, "src")?.get;
    Reflect.defineProperty(prototype, "src", {
      get(this: Element) {
        const { url, isKept } = known.get(this) ?? {};
        return isKept ? url : read?.call(this);
      },
    });
  }

  intercept(Element.prototype, "setAttribute", (proceed, args, element) => {
    const [name, value] = args;
    if (name === "integrity" && known.get(element)?.isKept) return;
    // The `html` template gives a pixel its address again, with no new request.
    const isAgain = name === "src" && known.get(element)?.url === URL.parse?.(String(value), document.baseURI)?.href;
    return name === "src" && !isAgain ? proceed(name, divert(element, value)) : proceed(...args);
  });

  /** An image from markup is requested a moment later. One in a template is only requested if it is put in the page. */
  const sweep = (root: ParentNode | null): void => {
    for (const element of root?.querySelectorAll("img[src], iframe[src]") ?? []) {
      const address = element.getAttribute("src");
      if (known.has(element)) continue;
      const whenMade = (task: () => void): void => queueMicrotask(() => element.ownerDocument === document && task());
      const diverted = divert(element, address, whenMade);
      if (diverted !== address) setAttribute.call(element, "src", String(diverted));
    }
  };
  for (const name of ["innerHTML", "outerHTML", "insertAdjacentHTML"]) {
    intercept(Element.prototype, name, (proceed, args, element) => {
      if (!/\ssrc\s*=/i.test(String(args.at(-1)))) return proceed(...args);
      const root = name === "innerHTML" ? element : (element.parentNode ?? element);
      // What was there before is not this code's doing.
      for (const old of root.querySelectorAll("img, iframe"))
        known.set(old, known.get(old) ?? { url: "", isKept: false });
      proceed(...args);
      sweep(root instanceof HTMLTemplateElement ? root.content : root);
    });
  }
}
