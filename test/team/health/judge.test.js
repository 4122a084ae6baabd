import { expect, test } from "vitest";
import { judgeTag } from "../../../src/team/health/judge.ts";
import { randomOf } from "../../support/random.js";
import { alertsOf, BREAKS, figuresOf, loadsOf, tagOf } from "../../support/traffic.js";

/** The hour of a release, and one between two. */
const [RELEASE, BETWEEN] = [360, 400];

function simulate(change, perDay = 30_000) {
  const random = randomOf(7);
  const tag = tagOf(random, 0.1);
  return figuresOf(random, loadsOf(random, perDay, 500), (hour) => change(tag, hour));
}

test.each(Object.keys(BREAKS))("a tag that is %s raises one alert, which ends with the fault", (kind) => {
  const figures = simulate((tag, hour) => (hour >= BETWEEN && hour < 450 ? BREAKS[kind](tag) : tag));
  const alerts = alertsOf(figures, 340, 500);
  expect(alerts).toMatchObject([
    { shift: { kind, withRelease: false }, param: kind === "missing" ? "value" : undefined },
  ]);
  expect(Math.abs(alerts[0].shift.since.hour - BETWEEN)).toBeLessThanOrEqual(1);
  expect(Math.abs(alerts[0].until.hour - 450)).toBeLessThanOrEqual(3);
});

test.each([300, 30_000])("with %i page loads a day, an alert names the release that it began with", (perDay) => {
  const figures = simulate((tag, hour) => (hour >= RELEASE ? BREAKS.stopped(tag) : tag), perDay);
  expect(alertsOf(figures, 340, 500)).toMatchObject([{ shift: { withRelease: true, since: { publication: 6 } } }]);
});

test("nights and weekends raise nothing, even for a tag that fires only in office hours", () => {
  const isOpen = (hour) => hour % 24 >= 9 && hour % 24 < 17 && hour % 168 < 120;
  const inOfficeHours = simulate((tag, hour) => (isOpen(hour) ? tag : BREAKS.stopped(tag)));
  // It takes a week to learn them.
  expect(alertsOf(inOfficeHours, 0, 500).filter(({ found }) => found >= 192)).toEqual([]);
  expect(
    alertsOf(
      simulate((tag) => tag),
      0,
      500,
    ),
  ).toEqual([]);
});

test("a new tag raises an alert if it fails from the start, but not for blockers' share or a value that is never there", () => {
  const kindsWith = (keys) =>
    alertsOf(
      simulate((tag) => ({ ...tag, ...keys })),
      0,
      24,
    ).map(({ shift }) => shift.kind);
  expect(kindsWith({ blocked: 1 })).toEqual(["failing"]);
  expect(kindsWith({ blocked: 0.35, lacking: 1 })).toEqual([]);
});

test.each(Object.keys(BREAKS))("once %s is said to be expected, it is the usual", (kind) => {
  const figures = simulate((tag, hour) => (hour >= BETWEEN ? BREAKS[kind](tag) : tag));
  const [alert] = judgeTag(figures, []).begun;
  const expected = { ...alert, isExpected: true, until: { hour: 420, publication: 6 } };
  expect(judgeTag(figures, [expected])).toEqual({ begun: [], recovered: [] });
});

test("one page load that is stuck in a loop raises nothing", () => {
  const figures = simulate((tag) => tag, 3000);
  const last = figures.sums.at(-1);
  Object.assign(last, { fired: last.fired + 1000, failed: 1000, squares: last.squares + 1000 ** 2 });
  expect(judgeTag(figures, []).begun).toEqual([]);
});

test("a tag that first fires long after it was published has not doubled", () => {
  const figures = simulate((tag, hour) => (hour < 300 ? BREAKS.stopped(tag) : tag));
  expect(alertsOf(figures, 290, 500)).toEqual([]);
});

test("a release is not blamed for failures that began hours after it", () => {
  const row = (hour, fired, failed) => ({ hour, publication: 1, fired, failed, blocked: 0, squares: fired });
  const { begun } = judgeTag({ loads: [], sums: [row(0, 120, 0), row(1, 2000, 2000)], missing: [] }, []);
  expect(begun).toMatchObject([{ shift: { kind: "failing", since: { hour: 1 }, withRelease: false } }]);
});
