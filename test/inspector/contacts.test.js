import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { toText } from "../../src/manifest/words.js";
import { newPage, serve } from "../support/browser.js";
import { debugContainer } from "../support/inspector.js";
import { on, sharedManifest } from "../support/scenarios.js";

const html = (id, markup, more) => ({ id, triggers: on("go"), template: "html", params: { html: markup }, ...more });
const script = (id, code) => html(id, `<script>${code}</script>`);
const using = (id, template, params, more) => ({ id, triggers: on("go"), template, params, consent: [], ...more });

/** Each tag with what its failure must say. */
const BROKEN = [
  [script("throws", "\nwindow.absent.track()"), /Cannot read properties of undefined.*line 2/],
  [script("syntax", "track(‘Lead’)"), /^Syntax error: Invalid or unexpected token/],
  [script("timer", "setTimeout(() => { throw 'later' }, 5)"), /later/],
  [script("awaits", "(async () => { await 0; await fetch('/hit'); nothing() })()"), /nothing is not defined/],
  [script("rejects", "Promise.reject('refused')"), /refused/],
  [script("listens", "addEventListener('poke', () => poked())"), /poked is not defined/],
  [html("handler", `<img src="/hit/gif" onload="loaded()">`), /loaded is not defined/],
  [html("async", `<script async src="/missing.js?async"></script>`), /missing\.js could not be loaded/],
  [
    script(
      "inserts",
      "document.head.append(Object.assign(document.createElement('script'), { src: '/missing.js?own' }))",
    ),
    /missing\.js could not/,
  ],
  [html("external", `<script src="/throws.js"></script>`), /inside.*throws\.js/],
  [
    script("xhr", "var x = new XMLHttpRequest(); x.open('POST', '/refuse'); x.send('a=1')"),
    /refuse was answered with 500/,
  ],
  [using("pixel", "pixel", { url: "/refuse" }), /refuse was answered with 500/],
  [using("library", "tikTok", { pixelId: "T1", url: "/missing.js" }), /missing\.js/],
  [script("depends", "ttq.track('Late')"), /library of TikTok could not be loaded/],
  [using("guard", "script", { url: "{{var.source}}" }), /Dropped a firing/],
  [using("variable", "pixel", { url: "/hit?v={{var.broken}}" }), /no value today/],
];

const WORKING = [
  script(
    "quiet",
    "window.helper = () => fetch('/hit/helper'); const { fetch: plain } = window; window.fetch = (...all) => plain(...all)",
  ),
  html("after", "<p>Next</p>", { after: ["throws"] }),
  html(
    "markup",
    `<img src="/hit/gif?from=markup"><noscript><img src="/hit/gif?from=noscript"></noscript><script type="application/ld+json">{"a":1}</script>`,
  ),
  using("meta", "metaPixel", {
    pixelId: "42",
    event: "Lead",
    data: { value: "{{event.data.value}}" },
    url: "/fbevents.js",
  }),
  script("own-meta", "fbq('trackCustom', 'Own', { n: {{event.data.value}} })"),
  using("google", "ga4Event", { id: "G-1", event: "sale", data: { coupon: "X" }, url: "/gtag/js" }),
  using("google-2", "ga4Event", { id: "G-1", event: "other", url: "/gtag/js" }),
  script(
    "queues",
    `var _paq = window._paq = window._paq || []; _paq.push(['trackEvent', 'Shop', 'Buy']);
    window.uetq = window.uetq || []; window.uetq.push('event', 'buy', { revenue_value: 3 });
    window.lintrk = function (a, b) {}; lintrk('track', { conversion_id: 7 });`,
  ),
  script(
    "bodies",
    `navigator.sendBeacon('/hit/beacon', new Blob(['{"order":{"id":"A 1"}}']));
    setTimeout(() => { const form = new FormData(); form.set('a b', 'é'); fetch('/hit/form', { method: 'POST', body: form }) }, 5)`,
  ),
  { id: "module", triggers: on("go"), handler: "./later.js" },
  { id: "module-2", triggers: on("go"), handler: "./later.js" },
];

const manifest = sharedManifest(
  {
    variables: {
      broken: { type: "module", module: "./broken.js" },
      source: { type: "lookup", input: "{{query.none}}", table: { a: "/a.js" } },
    },
    tags: [...BROKEN.map(([tag]) => tag), ...WORKING],
  },
  {
    "broken.js": "export default () => { throw Error('no value today') };",
    "later.js":
      "export default async ({ tag }) => { await fetch('/hit/first'); await fetch('/hit/second?by=' + tag.id); };",
  },
);

/** Like Google's, it sends all that waits from a timer of its own, latest first. */
const GTAG = `setTimeout(() => { for (const [command, name] of dataLayer.filter((each) => each[0]).reverse())
  if (command === "event") fetch("/g/collect?v=2&tid=G-1&en=" + name + "&pr1=idA1~nmMug", { method: "POST" }) })`;
const SCRIPTS = { "/throws.js": "throw Error('inside')", "/fbevents.js": "", "/gtag/js": GTAG };
const GIF = Buffer.from("R0lGODlhAQABAIAAAAAAAAAAACH5BAEAAAAALAAAAAABAAEAAAIBRAA7", "base64");

/** One visit for all tests. The container starts before the body is there, as it often does. */
let visited;
async function visit() {
  const hits = [];
  let code;
  const origin = await serve(async (request, response) => {
    const path = request.url.replace(/\?.*/, "");
    const source = path === "/container.js" ? code : SCRIPTS[path];
    if (source !== undefined) return response.setHeader("content-type", "text/javascript; charset=utf-8").end(source);
    hits.push([request.url, await text(request)]);
    if (path === "/missing.js" || path === "/refuse") return response.writeHead(path === "/refuse" ? 500 : 404).end();
    if (path !== "/" && path !== "/page") return response.end(GIF);
    response.setHeader("content-type", "text/html; charset=utf-8");
    if (path === "/")
      return response.end(
        `<script>addEventListener("message", ({ data }) => window.report = data.report)</script><iframe src="/page"></iframe>`,
      );
    response.end(`<!doctype html><head><script>dataLayer = [{ event: "go", value: 20 }]</script><script src="/container.js"></script></head>
      <body><script>onload = () => { dispatchEvent(new Event("poke")); fetch("/refuse?site"); helper(); setTimeout(() => siteFault()) }</script>`);
  });
  code = await debugContainer(manifest, { reportTo: origin });
  const page = await newPage();
  await page.goto(origin);
  const isSettled = ({ tags }) =>
    tags.every(
      ({ outcomes }) =>
        outcomes[0] &&
        outcomes[0].settledIn !== null &&
        !outcomes[0].contacts?.some(({ state }) => state === "pending"),
    );
  const expected = ["/hit/form", "/hit/helper", "/hit/second?by=module-2", "/g/collect?v=2&tid=G-1&en=sale"];
  await expect
    .poll(() => expected.filter((url) => !hits.some(([hit]) => hit.startsWith(url))), { timeout: 30_000 })
    .toEqual([]);
  const next = async () => {
    await page.evaluate("window.report = undefined");
    return (await page.waitForFunction("window.report")).jsonValue();
  };
  await expect.poll(async () => isSettled(await next()), { timeout: 30_000 }).toBe(true);
  const report = await next();
  const ld = await page.frames()[1].locator("script[type$=json]").textContent();
  return { report, hits, ld, tags: Object.fromEntries(report.tags.map((tag) => [tag.id, tag])) };
}
const seen = () => (visited ??= visit());

/** A tag's contacts, each as its title and its fields by their best names. */
const sentBy = (tag) =>
  tag.outcomes[0].contacts.map(({ title, fields }) => [
    title.replace(/127\.0\.0\.1:\d+/, ""),
    Object.fromEntries(fields.map(({ key, label, value }) => [label ?? key, value])),
  ]);

test("a tag fails for an error in its scripts, a script or library that did not load, a refused request and a dropped address", async () => {
  const { tags, report } = await seen();
  const entry = report.timeline.find(({ name }) => name === "go");
  for (const [{ id }, message] of BROKEN) {
    expect([id, tags[id].status, toText(tags[id].reason).replace(/^failed: `/, "")]).toEqual([
      id,
      "failed",
      expect.stringMatching(message),
    ]);
    expect([id, entry.outcomes.filter(({ tag }) => tag === id).map(({ result }) => result)]).toEqual([id, ["failed"]]);
  }
});

test("no tag fails for the site's own faults or for another tag's, and tags run as they do in production", async () => {
  const { tags, ld } = await seen();
  expect(WORKING.map(({ id }) => [id, tags[id].status, tags[id].caveat])).toEqual(
    WORKING.map(({ id }) => [id, "fired", undefined]),
  );
  expect(tags.quiet.outcomes[0].contacts).toBeUndefined();
  expect(ld).toBe('{"a":1}');
});

test("each firing has its own calls to vendors, by the names of their arguments", async () => {
  const { tags } = await seen();
  expect(sentBy(tags.meta)).toEqual([
    ["fbq init", { "Pixel id": "42" }],
    ["fbq track", { "Event name": "Lead", value: "20", "Event id": expect.any(String) }],
    ["/fbevents.js", {}],
  ]);
  expect(sentBy(tags["own-meta"])).toEqual([["fbq trackCustom", { "Event name": "Own", n: "20" }]]);
  expect(sentBy(tags.queues)).toEqual([
    ["_paq trackEvent", { Category: "Shop", "Event name": "Buy" }],
    ["uetq event", { "Event name": "buy", revenue_value: "3" }],
    ["lintrk track", { "Conversion id": "7" }],
  ]);
  expect(sentBy(tags.library)).toContainEqual([
    "ttq track",
    { "Event name": "go", value: "20", event_id: expect.any(String) },
  ]);
});

test("a hit that a shared library sends later goes to the firing that asked for it", async () => {
  const { tags } = await seen();
  const hitsOf = (id) =>
    sentBy(tags[id])
      .filter(([title]) => title === "POST /g/collect")
      .map(([, fields]) => fields);
  const hit = { "Protocol version": "2", "Measurement id": "G-1", "Item 1 id": "A1", "Item 1 name": "Mug" };
  expect([hitsOf("google"), hitsOf("google-2")]).toEqual([
    [{ ...hit, "Event name": "sale" }],
    [{ ...hit, "Event name": "other" }],
  ]);
  expect(sentBy(tags.google)).toContainEqual([
    "gtag event",
    expect.objectContaining({ "Event name": "sale", coupon: "X", Destination: "G-1" }),
  ]);
});

test("requests are decoded from their query and body, and follow their firing through timers and awaits", async () => {
  const { tags, hits } = await seen();
  expect(sentBy(tags.bodies)).toEqual([
    ["POST /hit/beacon", { "order.id": "A 1" }],
    ["POST /hit/form", { "a b": "é" }],
  ]);
  expect(sentBy(tags.markup)).toEqual([["GET /hit/gif", { from: "markup" }]]);
  expect(sentBy(tags.xhr)).toEqual([["POST /refuse", { a: "1" }]]);
  for (const by of ["module", "module-2"])
    expect(sentBy(tags[by])).toEqual([
      ["GET /hit/first", {}],
      ["GET /hit/second", { by }],
    ]);
  expect(hits.filter(([url]) => /beacon|from=/.test(url)).sort()).toEqual([
    ["/hit/beacon", '{"order":{"id":"A 1"}}'],
    ["/hit/gif?from=markup", ""],
  ]);
});
