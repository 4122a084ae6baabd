import { setTimeout as sleep } from "node:timers/promises";

const PAGE_SCRIPT = `window.dataLayer = []; window.said = [];
  function gtag() { dataLayer.push(arguments) }
  const say = (...values) => { said.push(values); hear(values.map(String).join(" ")) };
  const count = () => said.length;
  const pause = (time) => new Promise((done) => setTimeout(done, time));
  const frames = () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))));
  const until = async (least) => { while (count() < least) await pause(10) };`;

function createGate() {
  const gate = {};
  gate.promise = new Promise((resolve) => Object.assign(gate, { resolve }));
  return gate;
}

/**
 * Makes one of the visits of `gtm-plays.js`, and gives what was said. Every request is answered here. `/slow.js` is
 * answered when the page calls `release()`, only once for `release(true)`, and `/next` is another page.
 */
export async function playVisit(page, visit, { snippet, container }) {
  const { path, above = "", below = "", body = "", act = "", late, fired, inAnyOrder } = visit;
  const address = `https://shop.example${path}`;
  const said = [];
  let gate = createGate();
  await page.exposeFunction("hear", (line) => said.push(line.replace(address, "{page}")));
  await page.exposeFunction("release", async (isHeldAgain) => {
    while (!gate.isAsked) await sleep(10);
    gate.resolve();
    if (isHeldAgain) gate = createGate();
  });
  await page.route("**/*", async (route) => {
    const { pathname, search } = new URL(route.request().url());
    const script = (code) => route.fulfill({ contentType: "text/javascript", body: code }).catch(() => {});
    if (pathname === "/container.js") return page.waitForLoadState("domcontentloaded").then(() => script(container));
    if (pathname === "/slow.js")
      return Object.assign(gate, { isAsked: true }).promise.then(() => script("say('slow')"));
    if (pathname === "/missing.js") return route.abort();
    if (pathname === "/next") said.push(`left for ${pathname}${search}`);
    if (pathname !== path) return route.fulfill({ status: 204 });
    const loader = late ? "" : `<script async src="/container.js"></script>`;
    const head = `<script>${PAGE_SCRIPT} ${above}</script><script>${snippet}</script>${loader}<script>${below}</script>`;
    return route.fulfill({ contentType: "text/html", body: `<!doctype html>${head}<body>${body}` });
  });

  await page.goto(address);
  if (late) await page.addScriptTag({ url: "/container.js" });
  // The container has started, and has had the task in which it raises `gtm.load`.
  await page.waitForFunction("window.google_tag_manager");
  await page.evaluate("pause(0).then(() => pause(0))");
  await page.evaluate(`void (async () => { ${act} })()`);
  for (const start = Date.now(); said.length < fired.length && Date.now() - start < 20_000; ) await sleep(20);
  // What should not be said has had its chance.
  await page.evaluate("pause(100)");
  return inAnyOrder ? said.toSorted() : said;
}
