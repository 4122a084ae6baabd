import { expect, test } from "vitest";
import { compileServer } from "../../src/engine/compile/server.ts";
import { linkNow } from "../../src/manifest/match.ts";
import { PLUGINS } from "../../src/plugins.ts";
import reportsFor from "../../src/ssr/reports.ts";
import { on, PAGE_VIEW, state } from "../support/stage.js";

/** Server tags, each `[id, triggers, keys]`, and one page view's reports to them. `tell` gives what fired. */
function view(tags, top = {}, headers = {}) {
  const fired = [];
  const serverTag = ([id, triggers, { act, ...keys } = {}]) => ({
    id,
    runOn: "server",
    triggers,
    ...keys,
    handler(context) {
      fired.push([id, ...Object.values(context.params ?? {})].join(" "));
      return act?.(context.dataLayer);
    },
  });
  const withKey = reportsFor(compileServer({ tags: tags.map(serverTag), ...top }, { link: linkNow, plugins: PLUGINS }));
  const server = withKey("one key");
  const page = { url: "https://shop.test/p", referrer: "" };
  const self = {
    server,
    withKey,
    page,
    async tell(...calls) {
      const now = calls.map((call) => ({ sealed: server.seal([call]), id: "1.5" }));
      self.answer = await server.run({ ...page, now }, new Headers(headers));
      page.earlier = [...(page.earlier ?? []), ...now, ...(self.answer.sealed ? [self.answer] : [])];
      return fired.splice(0);
    },
  };
  return self;
}

const event = (name, data) => ["trigger", name, { data }];

test("the reports of one page view fire each tag as a single request would", async () => {
  const { tell } = view([
    ["view", [PAGE_VIEW]],
    ["member", [PAGE_VIEW, state("user.id")]],
    ["each", [on("a")], { params: { n: "{{event.data}}", id: "{{event.id}}" } }],
    ["once", [on("a")], { firingAmount: 1 }],
    ["both", [on("a"), on("b")]],
    ["later", [on("b")], { after: ["view"] }],
    ["elsewhere", [on("a")], { urls: [{ path: "/other" }] }],
  ]);
  expect(await tell(["set", "user.id", 7])).toEqual(["view", "member"]);
  expect(await tell(event("a", 1))).toEqual(["each 1 1.5", "once"]);
  expect((await tell(event("b"), event("a", 2))).sort()).toEqual(["both", "each 2 1.5", "later"]);
});

test("what a tag wrote is there for a later report, and reaches the browser once, without its private paths", async () => {
  const act = async (dataLayer) => {
    dataLayer.set("user", { tier: "gold", email: "hidden" });
    dataLayer.trigger("known", { id: "k" });
  };
  const told = view(
    [
      ["looksUp", [PAGE_VIEW], { act }],
      ["hears", [on("known")]],
      ["crm", [on("buy")], { params: { email: "{{data.user.email}}" } }],
    ],
    { private: ["user.email"] },
  );
  expect(await told.tell()).toEqual(["looksUp", "hears"]);
  expect(told.answer.calls).toEqual([
    ["set", "user", { tier: "gold" }],
    ["trigger", "known", { id: "k" }],
  ]);
  expect(Buffer.from(told.answer.sealed, "base64url").includes("hidden")).toBe(false);
  expect([await told.tell(event("buy")), told.answer.calls]).toEqual([["crm hidden"], []]);
});

test.each([
  ["choice=ads", ["ad https://shop.test/p"]],
  ["", []],
])("with the cookie %j, consent and the browser's own address give %j", async (cookie, fired) => {
  const tags = [["ad", [PAGE_VIEW], { consent: ["ads"], params: { url: "{{page.url}}" } }]];
  const top = { consent: { sources: [{ type: "cookie", name: "choice" }] } };
  expect(await view(tags, top, { cookie, "x-forwarded-host": "inner:3000" }).tell()).toEqual(fired);
});

test("a call that was altered, or sealed with another key, is refused", async () => {
  const { server, withKey, page } = view([["t", [on("a")]]]);
  const run = (sealed) => server.run({ ...page, now: [{ sealed }] }, new Headers());
  const own = server.seal([event("a")]);
  expect(await run(own)).toEqual({ calls: [] });
  for (const sealed of [own.slice(0, -2), "", withKey("another").seal([event("a")])]) {
    expect(await run(sealed)).toBeUndefined();
  }
});
