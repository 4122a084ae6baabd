import { expect, test, vi } from "vitest";
import { defineTemplate } from "../../src/index.ts";
import { fakeTime, INSTANTLY, on, stage, tag } from "../support/stage.js";

test("a template is its definition or its function, and gets what a handler does", () => {
  const run = vi.fn();
  const params = { n: "{{event.data.n}}" };
  const { push } = stage(
    [run, { run }].map((given, id) => tag(id, on("e"), { template: defineTemplate(given), params })),
  );
  push({ event: "e", n: 1 });
  expect(run.mock.calls.flat()).toMatchObject([0, 1].map((id) => ({ tag: { id }, params: { n: 1 }, count: 1 })));
});

test("a template's consent is its tags' default, which their own replaces", () => {
  const ran = [];
  const template = defineTemplate({ consent: ["ads"], run: (context) => ran.push(context.tag.id) });
  const { ddm } = stage([
    tag("default", INSTANTLY, { template }),
    tag("own", INSTANTLY, { template, consent: ["stats"] }),
    tag("none", INSTANTLY, { template, consent: [] }),
  ]);
  expect(ran).toEqual(["none"]);
  ddm.consent({ stats: true });
  expect(ran).toEqual(["none", "own"]);
  ddm.consent({ ads: true });
  expect(ran).toEqual(["none", "own", "default"]);
});

test("a template hears each change of consent once, however often it has fired", () => {
  const heard = [];
  const template = defineTemplate(({ consent, onConsent }) => {
    heard.push(consent("ads"));
    onConsent(() => heard.push(consent("ads")));
  });
  const { ddm, gtag } = stage([tag("t", [INSTANTLY, on("e")], { template })]);
  ddm.trigger("e");
  ddm.consent({ ads: true });
  gtag("consent", "update", { ads: "denied" });
  expect(heard).toEqual([undefined, undefined, true, false]);
});

test("a template reads and writes cookies through the host", () => {
  const setCookie = vi.fn();
  const template = defineTemplate((context) => context.setCookie("copy", context.cookie("plan"), { path: "/" }));
  stage([tag("t", INSTANTLY, { template })], { cookies: { plan: "pro" }, host: { setCookie } });
  expect(setCookie.mock.calls).toEqual([["copy", "pro", { path: "/" }]]);
});

test.each([
  ["loads", () => Promise.resolve(), []],
  ["fails", () => Promise.reject(Error("blocked")), ["blocked"]],
  ["never answers", () => new Promise(() => {}), [expect.stringContaining("/chat.js")]],
  ["has no browser", undefined, [expect.stringContaining("browser")]],
])("loadScript settles in time, and leaves no timer, when the script %s", async (_, loadScript, expected) => {
  fakeTime();
  const template = defineTemplate((context) => context.loadScript("/chat.js", { timeout: 500 }));
  const { faults } = stage([tag("t", INSTANTLY, { template })], { host: { loadScript } });
  await vi.advanceTimersByTimeAsync(expected.length ? 500 : 1);
  expect([faults, vi.getTimerCount()]).toEqual([expected, 0]);
});
