import { expect, test } from "vitest";
import { checkManifest } from "../../src/authoring/index.ts";
import { on, sharedManifest, sharedSuite } from "../support/scenarios.js";

/** Google's triggers, consent and sequences as a scenario plays them, and what the inspector then says. */

const shows = (id, triggers, show, more) => ({ id, triggers, handler: "./nothing.js", params: { show }, ...more });
const video = { type: "gtmVideo", on: ["start", "pause", "complete"], percent: [25, 50], seconds: 90, enableApi: true };
const onShop = [{ variable: "{{page.path}}", equals: "/shop" }];

const { run, fired, failure } = sharedSuite({
  id: "GTM-TEST",
  compatibility: "gtm",
  triggers: { Unused: { type: "gtmClick" } },
  tags: [
    shows("video", [video], "{{data.gtm.videoStatus}} {{data.gtm.videoPercent}}"),
    shows("link", [{ type: "gtmLinkClick", enabledWhere: onShop, waitForTags: "1s" }], "{{data.gtm.elementId}}"),
    shows("form", [{ type: "gtmFormSubmit", checkValidation: true }]),
    shows("depth", [{ type: "gtmScrollDepth", depth: "{{data.depths}}" }], "{{data.gtm.scrollThreshold}}"),
    shows("seen", [{ type: "gtmElementVisibility", elements: ".ad", duration: "1s" }]),
    shows("timer", [{ type: "gtmTimer", interval: "1m", limit: 1 }]),
    shows("history", [{ type: "gtmHistoryChange" }]),
    shows("group", [{ type: "gtmTriggerGroup", triggers: [...on("a"), ...on("b")] }]),
    shows("later", on("later"), "{{data.gtm.elementId}}"),
    shows("base", [], "", { consent: ["ad_storage"] }),
    shows("main", on("go"), "", { setupTag: { id: "base", stopOnFailure: true } }),
    shows("loader", [], "", { handler: undefined, template: "script", params: { url: "https://cdn.example/a.js" } }),
    shows("user", on("gtm.js", { where: [{ variable: "{{page.path}}", equals: "/user" }] }), "", {
      setupTag: { id: "loader", stopOnFailure: true },
    }),
    shows("once", on("try"), "", { consent: ["ad_storage"], firingAmount: 1 }),
  ],
});
const shown = async (steps) => (await run(steps)).fired.map(({ params }) => params.show);
const push = (event) => ({ push: { event } });
const DENIED = { push: ["consent", "default", { ad_storage: "denied" }] };

test("each of Google's triggers occurs at the scenario step that stands for it", async () => {
  const html = `<a id="a" href="/next">Go</a><form></form><p class="ad"></p>`;
  expect(
    await fired([
      { open: "/shop", html, state: { depths: "50, 90" } },
      { click: "a" },
      { submit: "form", cancelled: true },
      { submit: "form" },
      { scroll: 60 },
      { see: ".ad", for: "600ms" },
      { navigate: "/route" },
      { see: ".ad", for: "400ms" },
      { wait: "2m" },
    ]),
  ).toEqual(["link", "form", "depth", "history", "seen", "timer"]);
});

test("a video has Google's statuses, and a point that was skipped is not reached", async () => {
  const html = `<iframe src="https://www.youtube.com/embed/abc"></iframe>`;
  const steps = [
    { open: "/", html },
    { video: "iframe", to: 30, paused: true },
    { video: "iframe", from: 80 },
  ];
  // Between two steps a scenario's player waits for data.
  expect(await shown(steps)).toEqual([
    "start 0",
    "progress 25",
    "pause 30",
    "buffering 30",
    "progress 90",
    "complete 100",
  ]);
});

test("a named trigger that no tag uses still notes the last element", async () => {
  expect(await shown([{ open: "/", html: `<p id="p"></p>` }, { click: "p" }, push("later")])).toEqual(["p"]);
});

test.each([
  ["link", [{ click: "a", in: "<a></a>" }], "its enabledWhere failed as the page loaded"],
  ["group", [push("a"), { ...push("b"), expect: ["group"] }, push("a")], "does not occur again in this page load"],
  ["base", [push("a")], "fires only in the sequence of"],
  ["base", [DENIED, push("go")], "not granted by default"],
  ["main", [DENIED, push("go")], "did not succeed"],
  [
    "once",
    [DENIED, push("try"), { consent: { ad_storage: "granted" } }, push("try")],
    "counting tries without consent",
  ],
])("the inspector says truly why %s did not fire", async (tag, steps, words) => {
  const expecting = [...steps.slice(0, -1), { ...steps.at(-1), expect: [tag] }];
  expect(JSON.stringify(await failure(expecting))).toContain(words);
});

test("the inspector tells of a setup tag that fails later", async () => {
  const steps = [{ open: "/user", expect: ["user"], failed: ["loader"] }];
  expect(JSON.stringify(await failure(steps, { stubs: { loader: "fails" } }))).toContain("did not succeed");
});

test.each([
  [{ setupTag: { id: "bsae" } }, 'no tag has the id "bsae"'],
  [{ cleanupTag: { id: "base" } }, "leads back to its own tag"],
])("check refuses the sequence %j", async (keys, words) => {
  const tags = [shows("main", on("go"), "", keys), shows("base", on("go"), "", { setupTag: { id: "main" } })];
  const { problems } = await checkManifest(sharedManifest({ tags }));
  expect(problems).toContainEqual(
    expect.objectContaining({ severity: "error", message: expect.stringContaining(words) }),
  );
});
