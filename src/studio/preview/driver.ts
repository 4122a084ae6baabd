import type { Action, Notice } from "../protocol.js";
import { standInForVendors } from "./stand-ins.js";

/** Runs first in the previewed page. It does what the studio's controls ask, and tells it where the page is. */

interface Stub {
  trigger(name: unknown, payload: object): void;
  set(path: string, value: unknown): void;
  consent(choices: object): void;
}

const { studio = "", array: encodedArray = "", testPage } = document.currentScript?.dataset ?? {};
const array = decodeURIComponent(encodedArray);
const globals = window as unknown as Record<string, unknown[]> & { _ddm: Stub };
const tell = (notice: Notice): void => parent.postMessage({ preview: notice }, studio);

/** The test page has no elements, so it makes one that a simple selector matches. */
function standIn(selector: string, name: string): Element {
  let holder: Element = document.body;
  const [first = ""] = selector.split(/,(?![^[]*\])/);
  const compounds = first.match(/(?:\[[^\]]*\]|[^\s>+~[])+/g) ?? [];
  compounds.forEach((compound, index) => {
    const tagName = /^[\w-]+/.exec(compound)?.[0] ?? (index < compounds.length - 1 ? "div" : name);
    const element = document.createElement(tagName);
    const parts = compound.matchAll(/([#.])([\w-]+)|\[([\w-]+)(?:[~|^$*]?=["']?([^"'\]]*)["']?)?\]/g);
    for (const [, mark, word = "", attribute, value = ""] of parts) {
      if (mark === ".") element.classList.add(word);
      else element.setAttribute(attribute ?? "id", attribute ? value : word);
    }
    holder = holder.appendChild(element);
  });
  holder.textContent = selector;
  return holder;
}

function find(selector: string, name: string): Element {
  const element = document.querySelector(selector) ?? (testPage === undefined ? undefined : standIn(selector, name));
  if (!element) throw Error(`Nothing on this page matches ${selector}.`);
  return element;
}

function enact({ enact: name, inside, events }: Extract<Action, { enact: string }>): void {
  const element = find(inside, "div").appendChild(document.createElement(name));
  for (const [type, properties] of events) {
    for (const [key, value] of Object.entries(properties)) {
      Object.defineProperty(element, key, { value, configurable: true });
    }
    element.dispatchEvent(new Event(type));
  }
  element.remove();
}

function dispatch(type: string, on: string): void {
  const whole = on === "window" ? window : on === "document" ? document : undefined;
  const target = whole ?? find(on, type === "submit" ? "form" : "button");
  if (!(target instanceof HTMLElement)) target.dispatchEvent(new Event(type, { bubbles: true }));
  else if (type === "click") target.click();
  else if (type === "submit" && target instanceof HTMLFormElement) target.requestSubmit();
  else if (type === "show") target.scrollIntoView();
  else target.dispatchEvent(new Event(type, { bubbles: true }));
}

function push({ event, ...data }: Record<string, unknown>): void {
  if (array !== "false") globals[array]?.push(event === undefined ? data : { event, ...data });
  else if (event !== undefined) globals._ddm.trigger(event, { data });
  else for (const [path, value] of Object.entries(data)) globals._ddm.set(path, value);
}

function forget(): void {
  localStorage.clear();
  sessionStorage.clear();
  for (const cookie of document.cookie.split("; ")) setCookie(`${cookie.split("=")[0]}=; max-age=0`);
  location.reload();
}

function setCookie(text: string): void {
  // biome-ignore lint/suspicious/noDocumentCookie: not every browser has the Cookie Store API.
  document.cookie = `${text}; path=/`;
}

function act(action: Action): void {
  if ("push" in action) push(action.push);
  else if ("consent" in action) globals._ddm.consent(action.consent);
  else if ("dispatch" in action) dispatch(action.dispatch, action.on);
  else if ("enact" in action) enact(action);
  else if ("forget" in action) forget();
  else if ("open" in action) {
    history.pushState(null, "", action.open);
    if (action.reload) location.reload();
  } else if (action.store === "cookie") setCookie(`${action.name}=${encodeURIComponent(action.value)}`);
  else window[`${action.store}Storage`].setItem(action.name, action.value);
}

addEventListener("message", ({ origin, data }: MessageEvent<{ action?: Action }>) => {
  try {
    if (origin === studio && data.action) act(data.action);
  } catch (error) {
    tell({ failed: (error as Error).message });
  }
});

tell({ loaded: true });

if (testPage !== undefined) {
  standInForVendors((url) => tell({ blocked: url }));
  // A stand-in link or form must not leave the page.
  addEventListener("submit", (event) => event.preventDefault());
  addEventListener("click", (event) => (event.target as Element).closest?.("a") && event.preventDefault());
}

// The page loads afresh while the analyst types, and a consent banner would take the keyboard away each time.
const { focus } = HTMLElement.prototype;
HTMLElement.prototype.focus = function (options) {
  if (document.hasFocus()) focus.call(this, options);
};

// Looking is simpler than wrapping the history, which the container and the site's router do too.
let address = "";
setInterval(() => {
  const now = location.pathname + location.search + location.hash;
  if (now !== address) tell({ address: now });
  address = now;
}, 100);
