import { build } from "esbuild";
import { expect } from "vitest";
import { newPage, serve } from "./browser.js";
import { ROOT } from "./project.js";
import { soon } from "./visit.js";

/** Real routers, each as a site starts it. A page's content is in `#swup`. */
const STARTS = {
  Turbo: 'import "@hotwired/turbo";',
  htmx: 'import "htmx.org";',
  Swup: 'import Swup from "swup"; new Swup({ animationSelector: false });',
  // Its data comes a moment after the address has changed, as from an API.
  "Vue Router": `import { createApp, h, ref, watch } from "vue";
    import { createRouter, createWebHistory } from "vue-router";
    const router = createRouter({ history: createWebHistory(), routes: [{ path: "/:page", component: {} }] });
    const [html, places] = [ref(swup.innerHTML), {}];
    history.scrollRestoration = "manual";
    router.beforeEach((to, from) => { places[from.path] = scrollY; });
    router.isReady().then(() => watch(router.currentRoute, async ({ path }) => {
      const text = await (await fetch(path)).text();
      html.value = new DOMParser().parseFromString(text, "text/html").getElementById("swup").innerHTML;
      queueMicrotask(() => scrollTo(0, places[path] ?? 0));
    }));
    const onClick = (event) => { event.preventDefault(); if (event.target.pathname) router.push(event.target.pathname); };
    createApp({ render: () => h("div", { innerHTML: html.value, onClick }) }).use(router).mount("#swup");`,
};

export const ROUTERS = Object.keys(STARTS);

const GIF = Buffer.from("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==", "base64");

/**
 * Serves a site whose pages `/a` and `/b` link to each other under a router, and opens `/a`.
 * - `pages` has each page's content, and `render(request)` may give a server's `head` and `body` for it.
 * - A request under `/hit/` is a hit: `.gif` is an image, `.js` a script, and `/hit/slow…` is never answered.
 * - `receives(...hits)` waits for exactly these since its last call, in any order.
 * - `link`, `back` and `forward` wait until the page has been drawn.
 */
export async function routedSite(router, { container, pages = {}, render, open = newPage }) {
  const stdin = { contents: STARTS[router], resolveDir: ROOT };
  const bundled = await build({ stdin, bundle: true, write: false, logLevel: "silent" });
  const scripts = { "/router.js": bundled.outputFiles[0].text, "/container.js": container };
  const hits = [];
  const origin = await serve(async (request, response) => {
    const path = request.url.replace(/\?.*/, "");
    const send = (type, body) =>
      response.writeHead(200, { "content-type": type, "cache-control": "no-store" }).end(body);
    if (path.startsWith("/hit/")) hits.push(decodeURIComponent(request.url.slice(5)));
    if (path.startsWith("/hit/slow")) return;
    if (path.endsWith(".js")) return send("text/javascript", scripts[path] ?? "");
    if (path.endsWith(".gif")) return send("image/gif", GIF);
    if (path.endsWith(".html")) return send("text/html", "");
    if (!/^\/[ab]$/.test(path)) return response.writeHead(204).end();
    const { head = '<script src="/container.js" defer></script>', body = "" } = (await render?.(request)) ?? {};
    send(
      "text/html",
      `<!doctype html><html><head><title>${path}</title><meta name="turbo-prefetch" content="false">
      <script src="/router.js" defer></script>${head}</head><body hx-boost="true" style="margin: 0"><main id="swup">
      <a id="from-${path[1]}" style="position: fixed; top: 0; right: 0" href="${path === "/a" ? "/b" : "/a"}">On</a>
      ${pages[path] ?? ""}</main>${body}</body></html>`,
    );
  });
  const page = await open({ viewport: { width: 500, height: 500 } });
  await page.goto(`${origin}/a`);
  const run = (code) => page.evaluate(code);
  let here = "a";
  const go = (code) => async () => {
    here = here === "a" ? "b" : "a";
    await run(`void ${code}`);
    await soon(() => run(`!!document.querySelector("html:not([aria-busy]):not(.is-changing) #from-${here}")`)).toBe(
      true,
    );
  };
  return {
    page,
    run,
    link: go('document.querySelector("#swup a").click()'),
    back: go("history.back()"),
    forward: go("history.forward()"),
    async receives(...expected) {
      await soon(() => hits.length)
        .toBeGreaterThanOrEqual(expected.length)
        .catch(() => {});
      // Longer than a route may take to settle, and then a round trip, behind which nothing is still on its way.
      await run("new Promise((done) => setTimeout(done, 650)).then(() => fetch('/ping')).then(() => 0)");
      expect(hits.splice(0).sort()).toEqual(expected.sort());
    },
  };
}
