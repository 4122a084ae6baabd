import { intercept } from "../../inspector/contacts/intercept.js";
import type { Settings } from "./protocol.js";

/** The page is served from this machine, and passes for the site's own. `location` itself cannot be disguised. */

const moved = (address: string, from: string, to: string): string =>
  address === from || address.startsWith(`${from}/`) ? to + address.slice(from.length) : address;

export function disguise({ origin, site }: Settings, onStray: (url: string) => void): void {
  const local = (address: unknown): string =>
    [origin, site ?? origin].reduce((text, from) => moved(text, from, location.origin), String(address));

  const show = (holder: object, name: string, isShown: (self: unknown) => boolean = () => true): void => {
    const { get } = Object.getOwnPropertyDescriptor(holder, name) ?? {};
    Object.defineProperty(holder, name, {
      get() {
        return isShown(this) ? moved(get?.call(this), location.origin, origin) : get?.call(this);
      },
    });
  };
  // The container reads these. Routers read the document's `baseURI`, which must stay as it is.
  show(Document.prototype, "URL");
  show(Document.prototype, "referrer");
  show(Node.prototype, "baseURI", (node) => node instanceof Element);

  for (const name of ["pushState", "replaceState"]) {
    intercept(History.prototype, name, (proceed, [state, title, url]) => proceed(state, title, url && local(url)));
  }
  intercept(Document.prototype, "cookie", (proceed, [cookie]) =>
    proceed(
      String(cookie).replace(/;\s*domain=\.?([^;\s]*)/i, (whole, domain) =>
        `.${new URL(origin).hostname}`.endsWith(`.${domain}`) ? "" : whole,
      ),
    ),
  );

  /** A whole address of the site's is opened in the preview. The frame can show no other. */
  const steer = (event: Event, address: string, go: (url: string) => void): void => {
    const url = local(address);
    if (event.defaultPrevented || !/^https?:/.test(url) || address.startsWith(`${location.origin}/`)) return;
    if (url !== address) go(url);
    else {
      event.preventDefault();
      onStray(url);
    }
  };
  const instead = (event: Event) => (url: string) => {
    event.preventDefault();
    location.assign(url);
  };
  /** Hears an event after all of the site's listeners. */
  const atLast = (type: string, hear: (event: Event) => void): void =>
    addEventListener(
      type,
      () => {
        removeEventListener(type, hear);
        addEventListener(type, hear);
      },
      true,
    );

  atLast("click", (event) => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    if (link && /^(|_self|_top|_parent)$/.test(link.target)) steer(event, link.href, instead(event));
  });
  atLast("submit", (event) => {
    const form = event.target as HTMLFormElement;
    const action = URL.parse(form.getAttribute("action") ?? "", document.baseURI)?.href ?? "";
    if (!form.getAttribute("target")) steer(event, action, (url) => form.setAttribute("action", url));
  });
  // A script's own navigations, in browsers that tell of them.
  (window as { navigation?: EventTarget }).navigation?.addEventListener("navigate", (event) => {
    const { destination } = event as Event & { destination: { url: string } };
    if (event.cancelable) steer(event, destination.url, instead(event));
  });
}
