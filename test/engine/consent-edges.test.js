import { describe, expect, test, vi } from "vitest";
import { argumentsOf, fakeTime, on, PAGE_VIEW, stage, state, tag } from "../support/stage.js";

const ADS = { consent: ["ads"] };
const update = (ads) => argumentsOf("consent", "update", { ads });
const byDefault = (ads, keys) => argumentsOf("consent", "default", { ads, ...keys });
const [GRANT, DENY] = [update("granted"), update("denied")];
const [A, B] = [{ event: "a" }, { event: "b" }];
const view = (keys) => tag("view", PAGE_VIEW, { ...ADS, show: "{{page.path}}", ...keys });

describe("a granted default with wait_for_update", () => {
  function open() {
    fakeTime();
    return stage([view()], { globals: { dataLayer: [byDefault("granted", { wait_for_update: 500 })] } });
  }

  test("holds firings for that long", () => {
    const { fired, push } = open();
    vi.advanceTimersByTime(499);
    push(argumentsOf("consent", "update", { other: "granted" }));
    expect(fired()).toEqual([]);
    vi.advanceTimersByTime(1);
    expect([fired(), vi.getTimerCount()]).toEqual([["view:/"], 0]);
  });

  test.each([
    [GRANT, ["view:/"]],
    [DENY, []],
  ])("gives way to an update at once", (message, expected) => {
    const { fired, push } = open();
    push(message);
    expect(fired()).toEqual(expected);
    vi.advanceTimersByTime(500);
    expect(fired()).toEqual([]);
  });

  test("counts from the command when that comes after the container", () => {
    fakeTime();
    const { fired, push } = stage([view()]);
    vi.advanceTimersByTime(1000);
    push(byDefault("granted", { wait_for_update: "500" }));
    expect(fired()).toEqual([]);
    vi.advanceTimersByTime(500);
    expect(fired()).toEqual(["view:/"]);
  });
});

describe.each([
  ["sequence", (...triggers) => ({ type: "sequence", triggers })],
  [
    "generator",
    (...triggers) => ({
      *type() {
        for (const trigger of triggers) yield trigger;
      },
    }),
  ],
])("a denial in the middle of a %s", (_, inOrder) => {
  const member = state("member", { value: "yes" });

  test.each([
    ["ends it", [on("a"), on("b")], [GRANT, A, DENY, GRANT, B], 0],
    ["ends it though consent was undecided", [on("a"), on("b")], [A, DENY, GRANT, B], 0],
    ["lets it start again", [on("a"), on("b")], [GRANT, A, DENY, GRANT, A, B], 1],
    [
      "is no matter for another purpose",
      [on("a"), on("b")],
      [GRANT, A, argumentsOf("consent", "update", { other: false }), B],
      1,
    ],
    ["lets a condition that still holds begin it", [member, on("b")], [GRANT, { member: "yes" }, DENY, GRANT, B], 1],
    [
      "forgets one that has ceased to",
      [member, on("b")],
      [GRANT, { member: "yes" }, DENY, { member: "no" }, GRANT, B],
      0,
    ],
    ["does not repeat what conditions alone have fired", [member, member], [GRANT, { member: "yes" }, DENY, GRANT], 1],
  ])("%s", (_, triggers, messages, count) => {
    const { push, fired, faults } = stage([tag("t", inOrder(...triggers), ADS)]);
    push(...messages);
    expect([fired().length, faults]).toEqual([count, []]);
  });

  test("ends it among what was queued", () => {
    const globals = { dataLayer: [GRANT, A, DENY, GRANT, B] };
    expect(stage([tag("t", inOrder(on("a"), on("b")), ADS)], { globals }).fired()).toEqual([]);
  });
});

test("a generator whose time ran out during a denial starts again at the grant", () => {
  fakeTime();
  function* type() {
    yield "5s";
  }
  const { push, fired } = stage([tag("t", { type }, ADS)], { globals: { dataLayer: [DENY] } });
  vi.advanceTimersByTime(6000);
  push(GRANT);
  vi.advanceTimersByTime(5000);
  expect(fired()).toEqual(["t"]);
});

describe("pageViewOnGrant", () => {
  const open = (dataLayer, tags = [view()], pageViewOnGrant = true) =>
    stage({ consent: { pageViewOnGrant }, tags }, { globals: { dataLayer } });

  test.each([
    ["counts a refused page at the first grant only", [DENY], [GRANT, DENY, GRANT]],
    ["counts a page that was held and then dropped", [], [DENY, GRANT]],
    ["adds nothing to a page that was held", [], [GRANT]],
    ["adds nothing to a page that was counted", [GRANT], [DENY, GRANT]],
    ["adds nothing when the grant was queued", [DENY, A, GRANT], []],
  ])("%s", (_, queued, messages) => {
    const { push, fired } = open(queued);
    push(...messages);
    expect(fired()).toEqual(["view:/"]);
  });

  test("is off unless it is asked for", () => {
    const { push, fired } = open([DENY], [view()], false);
    push(GRANT);
    expect(fired()).toEqual([]);
  });

  test("counts only the open page, with its own address, after the loaders, and no event", () => {
    const tags = [
      view({ show: "{{page.path}}?{{page.query}}" }),
      tag("loader", { type: "instantly" }, ADS),
      tag("event", on("a"), ADS),
      view({ id: "home", urls: [{ path: "/" }] }),
    ];
    const { push, navigate, fired } = open([DENY], tags);
    navigate("/offer?from=mail");
    push(A);
    navigate("/offer", "replace");
    push(GRANT);
    expect(fired()).toEqual(["loader", "view:/offer?from=mail"]);
  });

  test("does not count a page twice when the grant comes ahead of its view", () => {
    const { push, navigate, fired } = open([DENY]);
    navigate("/next");
    push(GRANT, A);
    expect(fired()).toEqual(["view:/next"]);
  });

  test("waits for all of a tag's purposes, and keeps its filters", () => {
    const tags = [
      view({ consent: ["ads", "more"] }),
      tag("filtered", { ...PAGE_VIEW, where: [{ variable: "page.path", equals: "/else" }] }, ADS),
    ];
    const { push, fired, ddm } = open([DENY], tags);
    push(GRANT);
    expect(fired()).toEqual([]);
    ddm.consent({ more: true });
    expect(fired()).toEqual(["view:/"]);
  });
});

describe("the visitor's region", () => {
  const DEFAULTS = [
    byDefault("denied", { region: ["US-CA"] }),
    byDefault("granted", { region: ["us", "CH"] }),
    byDefault("denied", { region: ["DE", "FR"] }),
  ];
  const open = (region, general, options, keys) =>
    stage(
      { consent: { region }, tags: [view()], ...keys },
      { globals: { dataLayer: [...DEFAULTS, byDefault(general)] }, ...options },
    );

  test.each([
    ["DE", "granted", false],
    ["DE-BY", "granted", false],
    ["JP", "granted", true],
    ["JP", "denied", false],
    ["US-TX", "denied", true],
    ["ch", "denied", true],
    ["US-CA", "granted", false],
    ["XX", "granted", false],
    ["Germany", "granted", false],
    [undefined, "granted", false],
  ])("%s, with a general default of %s, grants: %s", (geo, general, isGranted) => {
    expect(open("{{cookie.geo}}", general, { cookies: { geo } }).fired()).toEqual(isGranted ? ["view:/"] : []);
  });

  test("may come late, and outlasts a navigation that clears the state", () => {
    const { push, navigate, fired } = open("data.geo", "granted", {}, { clearOnNavigation: true });
    push({ geo: "JP" });
    navigate("/next");
    push(A);
    expect(fired()).toEqual(["view:/", "view:/next"]);
  });

  test("is noticed in a cookie that comes late, and then no longer looked for", () => {
    fakeTime();
    const { cookies, fired } = open("{{cookie.geo}}", "granted");
    vi.advanceTimersByTime(1000);
    expect(fired()).toEqual([]);
    cookies.geo = "JP";
    vi.advanceTimersByTime(500);
    expect([fired(), vi.getTimerCount()]).toEqual([["view:/"], 0]);
  });

  test("leaves the visitor the last word, and a regional default its wait", () => {
    fakeTime();
    const dataLayer = [byDefault("granted", { region: "US", wait_for_update: 500 })];
    const manifest = { consent: { region: "{{cookie.geo}}" }, tags: [view(), tag("event", on("a"), ADS)] };
    const { push, fired } = stage(manifest, { cookies: { geo: "US" }, globals: { dataLayer } });
    expect(fired()).toEqual([]);
    vi.advanceTimersByTime(500);
    push(DENY, A);
    expect(fired()).toEqual(["view:/"]);
  });
});
