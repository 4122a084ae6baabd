import { expect, test } from "vitest";
import {
  ALL_PAGES,
  condition,
  dataVariable,
  INITIALIZATION,
  imported,
  onEvent,
  onPattern,
  parameterOf,
  trigger,
  variable,
  witness,
} from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";

const when = (...filter) => ({ filter });
const unless = (...blockingTriggerId) => ({ blockingTriggerId });

test("Page View is the load alone, and History Change is each later address", async () => {
  const { fired, page } = await importedSite({
    trigger: [
      trigger("History", "HISTORY_CHANGE"),
      trigger("Next", "PAGEVIEW", when(condition("{{Page Path}}", "EQUALS", "/next"))),
    ],
    tag: [
      witness("load", [ALL_PAGES], {}, ["{{Event}}"]),
      witness("never", ["Next"]),
      witness("history", ["History"], {}, ["{{Event}}", "{{History Source}}", "{{New History Fragment}}"]),
    ],
  });
  await page.evaluate(() => {
    history.pushState({}, "", "/next");
    history.replaceState({}, "", "/next");
    history.replaceState({}, "", "/next#part");
    dataLayer.push({ event: "gtm.js" });
  });
  expect(await fired()).toEqual([
    ["load", "gtm.js"],
    ["history", "gtm.historyChange", "pushState", ""],
    ["history", "gtm.historyChange", "replaceState", "part"],
  ]);
});

test("filters judge as Google's do, in which a missing value is the word undefined", async () => {
  const filters = {
    undefined: condition("{{x}}", "EQUALS", "undefined"),
    null: condition("{{x}}", "EQUALS", "null"),
    some: condition("{{x}}", "MATCH_REGEX", ".+"),
    gold: condition("{{x}}", "MATCH_REGEX", "^GOLD", { ignore_case: true }),
    notGold: condition("{{x}}", "CONTAINS", "gold", { negate: true }),
    small: condition("{{x}}", "LESS", "5"),
    same: condition("{{x}}", "EQUALS", "{{y}}"),
  };
  const { firedIds, push } = await importedSite({
    variable: [dataVariable("x"), dataVariable("y")],
    trigger: Object.entries(filters).map(([name, filter]) => ({
      ...onEvent("go", when(filter)),
      name,
      triggerId: name,
    })),
    tag: Object.keys(filters).map((name) => witness(name, [name])),
  });
  const firedFor = (values) => push({ event: "go", ...values }).then(firedIds);
  expect(await firedFor({})).toEqual(["undefined", "some", "notGold", "same"]);
  expect(await firedFor({ x: null })).toEqual(["null", "some", "notGold", "small"]);
  expect(await firedFor({ x: "golden" })).toEqual(["some", "gold"]);
  expect(await firedFor({ x: 7, y: "7" })).toEqual(["some", "notGold", "same"]);
});

test("an exception blocks only the events that it would have fired on", async () => {
  const isStaff = condition("{{staff}}", "EQUALS", "yes");
  const { firedIds, push } = await importedSite(
    {
      variable: [dataVariable("staff")],
      trigger: [
        onEvent("go"),
        trigger("Staff pages", "PAGEVIEW", when(isStaff)),
        onPattern("Staff", ".*", when(isStaff)),
        onPattern("Staff at home", ".*", when(isStaff, condition("{{Page Path}}", "EQUALS", "/"))),
      ],
      tag: [
        witness("pages", [ALL_PAGES, "go"], unless("Staff pages")),
        witness("one filter", [INITIALIZATION, ALL_PAGES, "go"], unless("Staff")),
        witness("two filters", [INITIALIZATION, ALL_PAGES, "go"], unless("Staff at home")),
      ],
    },
    { before: `dataLayer.push({ staff: "yes" })` },
  );
  expect(await firedIds()).toEqual([]);
  await push({ event: "go" });
  expect(await firedIds()).toEqual(["pages"]);
  await push({ event: "go", staff: "no" });
  expect(await firedIds()).toEqual(["pages", "one filter", "two filters"]);
});

test("a pattern for event names hears Google's own events once each, and none of ours", async () => {
  const { fired, push, page } = await importedSite({
    trigger: [onPattern("All", ".*"), trigger("Click", "CLICK")],
    tag: [witness("all", ["All"], {}, ["{{Event}}"])],
  });
  await page.waitForLoadState("load");
  await push({ event: "gtm.load" });
  await push({ event: "cart.add" });
  await page.mouse.click(5, 5);
  expect((await fired()).map(([, name]) => name)).toEqual(["gtm.js", "gtm.dom", "gtm.load", "cart.add", "gtm.click"]);
});

test("clicks, links and forms have Google's variables, and Check Validation skips what the site cancels", async () => {
  const validated = {
    checkValidation: parameterOf(true),
    autoEventFilter: [condition("{{Page URL}}", "MATCH_REGEX", ".*")],
  };
  const { fired, page } = await importedSite(
    {
      trigger: [
        trigger("Icon", "CLICK", when(condition("{{Click Element}}", "CSS_SELECTOR", "a *"))),
        trigger("Link", "LINK_CLICK"),
        trigger("Followed", "LINK_CLICK", validated),
        trigger("Form", "FORM_SUBMISSION"),
        trigger("Sent", "FORM_SUBMISSION", validated),
      ],
      tag: [
        witness("icon", ["Icon"], {}, ["{{Click URL}}", "{{Click Classes}}"]),
        witness("link", ["Link"], {}, ["{{Click URL}}.slice(-2)", "{{Click Text}}"]),
        witness("followed", ["Followed"], {}, ["{{Click ID}}"]),
        witness("form", ["Form"], {}, ["{{Form ID}}"]),
        witness("sent", ["Sent"]),
      ],
    },
    {
      html: `<a id="open" href="#a" style="text-transform: uppercase"><b class="icon">Buy  now</b></a>
        <a id="shut" href="#b" onclick="return false">No</a><form id="f" onsubmit="return false"><button>Go</button></form>`,
    },
  );
  for (const selector of [".icon", "#shut", "button"]) await page.click(selector);
  expect(await fired()).toEqual([
    ["icon", "", "icon"],
    ["link", "#a", "BUY NOW"],
    ["followed", "open"],
    ["link", "#b", "No"],
    ["form", "f"],
  ]);
});

test("timers, scrolling, visibility and errors fire with their settings, and a group once", async () => {
  const timer = { interval: parameterOf("20"), limit: parameterOf("2"), eventName: parameterOf("tick") };
  const depth = {
    verticalThresholdOn: true,
    verticalThresholdUnits: "PERCENT",
    verticalThresholdsPercent: "90",
    horizontalThresholdOn: false,
  };
  const { fired, push, page } = await importedSite(
    {
      trigger: [
        trigger("Timer", "TIMER", timer),
        trigger("Scroll", "SCROLL_DEPTH", {}, depth),
        trigger(
          "Seen",
          "ELEMENT_VISIBILITY",
          {},
          { selectorType: "CSS", elementSelector: "p", firingFrequency: "ONCE", onScreenRatio: "50" },
        ),
        trigger("Error", "JS_ERROR"),
        trigger("Group", "TRIGGER_GROUP", {}, { triggerIds: ["Error", "go", "go"] }),
        onEvent("go"),
        onEvent("tick"),
      ],
      tag: [
        witness("tick", ["tick"]),
        witness("scroll", ["Scroll"], {}, ["{{Scroll Depth Threshold}}"]),
        witness("seen", ["Seen"]),
        witness("error", ["Error"], {}, ["{{Error Message}}"]),
        witness("group", ["Group"]),
      ],
    },
    { html: `<div style="height: 5000px"></div><p>One</p><p>Two</p>` },
  );
  const seen = () => page.evaluate(() => window.fired?.toSorted());
  await page.evaluate(() => scrollTo(0, 9000));
  await expect.poll(seen).toEqual([["scroll", 90], ["seen"], ["tick"], ["tick"]]);
  await fired();
  await push({ event: "go" });
  await page.addScriptTag({ content: `throw Error("boom")` });
  expect(await fired()).toEqual([["error", expect.stringContaining("boom")]]);
  for (let count = 0; count < 3; count++) await push({ event: "go" });
  expect(await fired()).toEqual([["group"]]);
});

const lost = [variable("Gallery", "cvt_X")];

test.each([
  [
    "a variable that was not imported",
    { filter: [condition("{{Gallery}}", "EQUALS", "no", { negate: true })] },
    "cvt_X",
  ],
  ["an undefined variable", { filter: [condition("{{Gone}}", "EQUALS", "x")] }, "does not define"],
  ["an unknown comparison", { filter: [condition("{{Page URL}}", "URL_MATCHES", "x")] }, "URL_MATCHES"],
  ["a broken pattern", { filter: [condition("{{Page URL}}", "MATCH_REGEX", "(")] }, "not a regular expression"],
  ["a broken selector", { type: "ELEMENT_VISIBILITY", parameter: [] }, "names no element"],
  ["the last click", { filter: [condition("{{Click ID}}", "EQUALS", "x", { negate: true })] }, "Google remembers"],
])("a trigger with %s pauses its tags", async (_, changes, reason) => {
  const { tags, reports } = await imported({
    variable: lost,
    trigger: [onEvent("go", changes), trigger("Click", "CLICK")],
    tag: [witness("It", ["go"])],
  });
  expect(reports.It).toMatchObject({ status: "partial", reasons: [expect.stringContaining(reason)] });
  expect(tags.It.paused).toBe(true);
});

test("an exception that was not imported pauses its tag, and a lost second trigger does not", async () => {
  const { tags, report } = await imported({
    variable: lost,
    trigger: [
      trigger("Video", "YOU_TUBE_VIDEO"),
      onPattern("Not", ".*", when(condition("{{Gallery}}", "EQUALS", "x"))),
    ],
    tag: [
      witness("Blocked", [ALL_PAGES], unless("Not")),
      witness("Unknown", [ALL_PAGES], unless("404")),
      witness("Fewer", [ALL_PAGES, "Video"]),
    ],
  });
  expect(report.counts.partial).toBe(3);
  expect(Object.values(tags).map(({ paused }) => !!paused)).toEqual([true, true, false]);
});
