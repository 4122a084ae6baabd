const LOCAL = ["127.0.0.1", "localhost", ""];

/**
 * Answers for every other machine, with nothing, so that a tag on the test page finishes as it would on a site.
 * Whatever goes another way is stopped by the page's Content Security Policy.
 */
export function standInForVendors(onRequest: (url: string) => void): void {
  const isKept = (target: unknown): boolean => {
    const url = URL.parse(target instanceof Request ? target.url : String(target), location.href);
    if (!url || LOCAL.includes(url.hostname)) return false;
    onRequest(url.href);
    return true;
  };
  const { fetch } = window;
  const sendBeacon = navigator.sendBeacon.bind(navigator);
  const source = Object.getOwnPropertyDescriptor(HTMLScriptElement.prototype, "src");

  window.fetch = async (target, init) => (isKept(target) ? new Response(null, { status: 204 }) : fetch(target, init));
  navigator.sendBeacon = (target, data) => isKept(target) || sendBeacon(target, data);
  Object.defineProperty(HTMLScriptElement.prototype, "src", {
    ...source,
    set(url: unknown) {
      source?.set?.call(this, isKept(url) ? "data:text/javascript," : url);
    },
  });
  addEventListener("securitypolicyviolation", ({ blockedURI }) => onRequest(blockedURI));
}
