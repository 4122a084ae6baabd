// A page of the shop in `fixtures/site.yaml`. Every request is answered here, so none leaves the browser.

export const SHOP = "https://shop.example";
export const USER_AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";

/**
 * Opens `html` in a Playwright page. `scripts` answers paths with a script's text, or a promise of one.
 * `hits` lists the requests for pixels and for `/chat.js`, and `posts` the requests to the relay.
 */
export async function openShop(page, html, scripts = {}) {
  const [hits, posts] = [[], []];
  await page.route("**/*", async (route) => {
    const request = route.request();
    const { pathname, search } = new URL(request.url());
    if (pathname === "/thanks") {
      return route.fulfill({ contentType: "text/html", body: `<!doctype html><title>Thanks</title>${html}` });
    }
    if (pathname === "/collect") posts.push({ type: request.headers()["content-type"], body: request.postDataJSON() });
    else if (/^\/(hit|chat)/.test(pathname)) hits.push(pathname + search);
    return route.fulfill({ contentType: "text/javascript", body: (await scripts[pathname]) ?? "" });
  });
  await page.goto(`${SHOP}/thanks`, { waitUntil: "commit" });
  await page.waitForFunction("window._ddm");
  return { hits, posts };
}

/** The visit whose storage and request to the relay were kept. */
export const FIRST_VISIT = `
  _ddm.consent({ ad_storage: "granted" });
  _ddm.set("campaign", { name: "spring" }, true, 60);
  _ddm.trigger("hello");
  _ddm.trigger("purchase", { data: { order: "T1" }, dd: { user: { tier: "gold" } } });`;
