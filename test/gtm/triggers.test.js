import { expect, test } from "vitest";
import { parse } from "yaml";
import {
  ALL_PAGES,
  condition,
  dataVariable,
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

test("a trigger stands once, with its name, folder and notes, and needs no helper", async () => {
  const waits = { waitForTags: parameterOf(true), waitForTagsTimeout: parameterOf("500") };
  const enabled = { autoEventFilter: [condition("{{Page Path}}", "EQUALS", "/")] };
  const { folder, tags, manifest } = await imported({
    folder: [{ folderId: "7", name: "Links" }],
    trigger: [
      trigger("PDF", "LINK_CLICK", { ...waits, ...enabled, parentFolderId: "7", notes: "For the catalogue" }),
      trigger("Both", "TRIGGER_GROUP", {}, { triggerIds: ["PDF", "go"] }),
      onEvent("go"),
      trigger("Unused", "CLICK"),
    ],
    tag: [witness("One", ["PDF", ALL_PAGES], unless("go")), witness("Two", ["Both"])],
  });
  expect(parse(folder.read("out/folders/links.yaml")).triggers).toEqual({
    PDF: {
      type: "gtmLinkClick",
      waitForTags: 500,
      enabledWhere: [{ variable: "{{page.path}}", equals: "/" }],
      folder: "Links",
      notes: "For the catalogue",
    },
  });
  expect(manifest.triggers).toMatchObject({
    Both: { type: "gtmTriggerGroup", triggers: [{ use: "PDF" }, { use: "go" }] },
    go: { type: "event", name: "go" },
    Unused: { type: "gtmClick" },
    "All Pages": { type: "event", name: "gtm.js" },
  });
  expect(Object.keys(tags)).toEqual(["One", "Two"]);
  expect(tags.One).toMatchObject({
    triggers: [{ type: "anyOf", triggers: [{ use: "PDF" }, { use: "All Pages" }] }],
    except: [{ use: "go" }],
  });
});

test("a trigger's settings come along, also from variables", async () => {
  const progress = { captureProgress: true, radioButtonGroup1: "TIME", progressThresholdsTimeInSeconds: "10, 20" };
  const across = {
    horizontalThresholdOn: true,
    horizontalThresholdUnits: "PIXELS",
    horizontalThresholdsPixels: "{{x}}",
  };
  const { manifest } = await imported({
    variable: [dataVariable("x")],
    trigger: [
      trigger("Video", "YOU_TUBE_VIDEO", {}, { capturePause: true, fixMissingApi: true, ...progress }),
      trigger("Scroll", "SCROLL_DEPTH", {}, { verticalThresholdOn: false, triggerStartOption: "DOM_READY", ...across }),
      trigger("Timer", "TIMER", { interval: parameterOf("{{x}}"), limit: parameterOf("2") }),
      trigger("Seen", "ELEMENT_VISIBILITY", {}, { selectorType: "ID", elementId: "1st", onScreenRatio: 10 }),
    ],
  });
  expect(manifest.triggers).toEqual({
    Video: { type: "gtmVideo", on: ["pause"], seconds: [10, 20], enableApi: true },
    Scroll: { type: "gtmScrollDepth", sideways: "{{var.x}}px", startsOn: "gtm.dom" },
    Timer: { type: "gtmTimer", interval: "{{var.x}}", limit: 2 },
    Seen: { type: "gtmElementVisibility", elements: '[id="1st"]', percent: 10 },
  });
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
    trigger: [trigger("Video", "AMP_TIMER"), onPattern("Not", ".*", when(condition("{{Gallery}}", "EQUALS", "x")))],
    tag: [
      witness("Blocked", [ALL_PAGES], unless("Not")),
      witness("Unknown", [ALL_PAGES], unless("404")),
      witness("Fewer", [ALL_PAGES, "Video"]),
    ],
  });
  expect(report.counts.partial).toBe(3);
  expect(Object.values(tags).map(({ paused }) => !!paused)).toEqual([true, true, false]);
});
