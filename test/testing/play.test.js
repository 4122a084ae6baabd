import { expect, test } from "vitest";
import { serve } from "../support/browser.js";
import { on, sharedSuite } from "../support/scenarios.js";

const show = (value) => ({ params: { value } });
const { run, fired } = sharedSuite(
  {
    consent: { sources: ["api", { type: "cookie", name: "choice" }] },
    variables: { side: { type: "bucket", buckets: ["a", "b"] }, cart: { type: "global", path: "shop.cart" } },
    tags: [
      {
        id: "view",
        urls: [{ path: "/v/*" }],
        triggers: [{ type: "pageView" }],
        ...show("{{page.path}} {{page.title}} {{page.referrer}} {{data.n}}"),
      },
      { id: "read", triggers: on("read"), ...show("{{cookie.c}}|{{storage.s}}|{{data.a.b}}|{{event.data.x}}") },
      { id: "chance", triggers: on("chance"), ...show("{{event.id}} {{var.side}} {{var.cart}}") },
      { id: "ready", urls: [{ path: "/stages" }], triggers: [{ type: "domEvent", name: "DOMContentLoaded" }] },
      { id: "loaded", urls: [{ path: "/stages" }], triggers: [{ type: "domEvent", name: "load" }] },
      { id: "dom", triggers: [{ type: "domEvent", name: "play", element: "film" }], ...show("{{event.data.at}}") },
      { id: "resize", triggers: [{ type: "domEvent", name: "resize" }] },
      { id: "click", triggers: [{ type: "click", selector: "body.shop .buy" }], ...show("{{element.text}}") },
      { id: "submit", triggers: [{ type: "submit" }], ...show("{{event.data.cancelled}}") },
      { id: "middle", triggers: [{ type: "click", selector: ".tab", middle: true }] },
      { id: "scripted", triggers: [{ type: "submit", selector: ".sent", scripted: true }] },
      { id: "element", triggers: [{ type: "element", selector: ".toast" }] },
      { id: "visible", triggers: [{ type: "visible", selector: ".ad", percent: 50 }] },
      { id: "scroll", triggers: [{ type: "scroll", depth: "2000px" }] },
      { id: "timer", urls: [{ path: "/timer" }], triggers: [{ type: "timer", interval: "10s" }] },
      { id: "error", triggers: [{ type: "error" }], ...show("{{event.data.message}}") },
      { id: "idle", run: "idle", triggers: on("idle") },
      { id: "ad", consent: ["ad_storage"], triggers: on("ad") },
      { id: "session", firingAmount: 1, per: "session", triggers: on("session") },
      {
        id: "remember",
        triggers: on("remember"),
        template: "cookie",
        params: { name: "c", value: "kept", lifetime: "30d" },
      },
      { id: "script", triggers: on("send"), template: "script", params: { url: "https://cdn.example.com/a.js" } },
      {
        id: "pixel",
        after: ["script"],
        triggers: on("send"),
        template: "pixel",
        params: { url: "https://t.example.com/p" },
      },
      {
        id: "request",
        after: ["pixel"],
        triggers: on("send"),
        template: "request",
        params: { url: "/r", body: { a: 1 } },
      },
      {
        id: "html",
        triggers: on("html"),
        template: "html",
        params: {
          html: "<script>function say(x) { dataLayer.push({ event: 'read', x }); } // defined</script><script>say('hi')</script>",
        },
      },
      { id: "network", triggers: on("network"), handler: "./network.js", params: { url: "{{event.data.url}}" } },
    ],
  },
  {
    "network.js": `export default async ({ params: { url } }) => {
      for (const async of [true, false]) { const x = new XMLHttpRequest(); x.open("GET", url + "/xhr", async); x.send(); }
      navigator.sendBeacon(url + "/beacon", "b");
      new WebSocket(url.replace("http", "ws") + "/socket");
      window.open(url + "/window");
      document.body.innerHTML = \`<iframe src="\${url}/frame"></iframe><link rel="stylesheet" href="\${url}/css"><a href="\${url}/a"></a>\`;
      document.querySelector("a").click();
      location.href = url + "/page";
      await fetch(url + "/fetch");
    };`,
  },
);

const values = async (steps) => (await run(steps)).fired.map(({ params }) => params.value);

test("opens a page with its cookies, storage, state and queued pushes", async () => {
  const page = {
    cookies: { c: "50% off; now" },
    storage: { s: 7 },
    state: { a: { b: 1 } },
    queued: [{ event: "read", x: "y" }],
  };
  expect(await values([{ open: "/", ...page }])).toEqual(["50% off; now|7|1|y"]);
});

test("keeps cookies and storage for the next page, until they expire, but not the state", async () => {
  const read = { trigger: "read" };
  const steps = [{ open: "/", storage: { s: "x" } }, { push: { event: "remember", a: { b: 1 } } }, { open: "/" }, read];
  expect(await values([...steps, { wait: "31d" }, read])).toEqual(["kept", "kept|x||", "|x||"]);
});

test("gives each scenario a visitor of its own", async () => {
  for (const _ of [1, 2])
    expect(await fired([{ trigger: "session" }, { open: "/" }, { trigger: "session" }])).toEqual(["session"]);
});

test("lets a session end", async () => {
  expect(await fired([{ trigger: "session" }, { wait: "31m" }, { trigger: "session" }])).toEqual([
    "session",
    "session",
  ]);
});

test("writes, erases, and pushes commands and lists", async () => {
  const steps = [
    { set: { "a.b": 2 } },
    { push: ["event", "read", { x: 1 }] },
    { erase: "a" },
    { push: [{ event: "read" }, { event: "read", x: 2 }] },
    { trigger: "read", data: { x: 3 }, dd: { a: { b: 4 } } },
  ];
  expect(await values(steps)).toEqual(["||2|1", "|||", "|||2", "||4|3"]);
});

test("follows routes and page loads, with the page before as the referrer", async () => {
  const steps = [
    { open: "/v/a", title: "A" },
    { navigate: "b", title: "B" },
    { navigate: "?q=1", replace: true },
    { open: "/v/c" },
  ];
  expect(await values(steps)).toEqual(["/v/a A  ", "/v/b B  ", "/v/c  https://www.example.com/v/b?q=1 "]);
});

test("with settle: false, a router can set the state before its page view", async () => {
  expect(await values([{ navigate: "/v/a", settle: false }, { set: { n: 1 } }])).toEqual(["/v/a   1"]);
});

test("loads a page to its end, or only as far as the steps say", async () => {
  expect(await fired([{ open: "/stages" }])).toEqual(["ready", "loaded"]);
  const steps = [
    { open: "/stages", readyState: "loading" },
    { dispatch: "DOMContentLoaded" },
    { trigger: "read" },
    { dispatch: "load" },
  ];
  expect(await fired(steps)).toEqual(["ready", "read", "loaded"]);
});

test("clicks, submits and dispatches, on the page's markup or on a step's own", async () => {
  const steps = [
    {
      open: "/",
      html: "<body class='shop'><form><button class='buy'><i>Buy</i></button></form><video id='film'></video>",
    },
    { click: "button" },
    { click: ".buy", in: "<a class='buy toast'>Other</a>" },
    { submit: "form", cancelled: true },
    { dispatch: "play", on: "#film", data: { at: 3 } },
    { dispatch: "resize" },
    { error: "boom" },
  ];
  expect(await values(steps)).toEqual(["Buy", false, "Other", true, 3, undefined, "boom"]);
});

test("clicks the middle button and calls form.submit(), which only triggers that ask for them hear", async () => {
  const open = {
    open: "/",
    html: "<body class='shop'><form class='sent' action='/sent'><a class='buy tab'></a></form>",
  };
  const steps = [open, { click: ".tab", middle: true }, { submit: "form", scripted: true }, { click: ".tab" }];
  expect(await fired(steps)).toEqual(["middle", "scripted", "click", "middle"]);
  await expect(run([open, { submit: "a", scripted: true }])).rejects.toThrow('"a" is not a form');
});

test("shows, sees and scrolls", async () => {
  await run([
    { insert: "<p class='toast'></p><p class='ad'></p>", expect: ["element"], only: true },
    { see: ".ad", percent: 49, expect: [] },
    { see: ".ad", expect: ["visible"] },
    { scroll: "1900px", expect: [] },
    { scroll: "2000px", expect: ["scroll"] },
  ]);
});

test("moves time only in a wait", async () => {
  await run([
    { open: "/timer" },
    { wait: "9990ms", expect: [] },
    { wait: "10ms", expect: ["timer"] },
    { wait: "30s", counts: { timer: 4 } },
  ]);
});

test("runs an idle tag within its step", async () => {
  await run([{ trigger: "idle", expect: ["idle"] }]);
});

test("repeats the visitor's latest choice on each page, until a page opens undecided", async () => {
  const steps = [
    { trigger: "ad", expect: ["ad"] },
    { consent: { ad_storage: "denied" } },
    { open: "/", queued: [{ event: "ad" }] },
    { consent: { ad_storage: "granted" }, expect: [] },
    { open: "/", queued: [{ event: "ad" }], expect: ["ad"] },
    { open: "/", queued: [{ event: "ad" }], consent: { ad_storage: "undecided" }, expect: [] },
    { consent: { ad_storage: "granted" }, expect: ["ad"] },
  ];
  await run(steps, { consent: { ad_storage: "granted" } });
});

test("hears a consent cookie at once", async () => {
  await run([
    { trigger: "ad", expect: [] },
    { cookies: { choice: "ad_storage" }, expect: ["ad"] },
  ]);
});

test("gives the same ids and buckets in every run, and lets a scenario give a variable", async () => {
  const [first] = await values([{ trigger: "chance" }]);
  expect(first).toMatch(/^\d+\.\d+ [ab] $/);
  expect(await values([{ trigger: "chance" }])).toEqual([first]);
  expect((await values([{ trigger: "chance", variables: { side: "b", cart: 3 } }]))[0]).toMatch(/ b 3$/);
});

test("answers scripts, pixels and beacons, so that the tags after them run", async () => {
  const { requests } = await run([{ trigger: "send", expect: ["script", "pixel", "request"] }]);
  expect(requests).toEqual([
    { method: "GET", url: "https://cdn.example.com/a.js" },
    { method: "GET", url: "https://t.example.com/p" },
    { method: "POST", url: "https://www.example.com/r", body: '{"a":1}' },
  ]);
});

test("runs the inline scripts of custom HTML as a browser does", async () => {
  expect(await values([{ trigger: "html" }])).toEqual([undefined, "|||hi"]);
});

test("lets nothing reach the network", async () => {
  const reached = [];
  const url = await serve((request, response) => response.end(String(reached.push(request.url))));
  const { requests } = await run([{ open: url }, { trigger: "network", data: { url } }]);
  await fetch(`${url}/control`);
  expect(reached).toEqual(["/control"]);
  expect(requests.map((request) => new URL(request.url).pathname).sort()).toEqual([
    "/beacon",
    "/fetch",
    "/socket",
    "/xhr",
    "/xhr",
  ]);
});
