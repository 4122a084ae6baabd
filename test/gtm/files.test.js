import { expect, test } from "vitest";
import { parse } from "yaml";
import { check } from "../../src/build/index.ts";
import { loadSuite } from "../../src/testing/index.ts";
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

test("each folder is an included file, whose paths start there", async () => {
  const [ads, other] = [{ parentFolderId: "1" }, { parentFolderId: "2" }];
  const { folder, manifest } = await imported({
    folder: [
      { folderId: "1", name: "Ads / Meta" },
      { folderId: "2", name: "../ads: meta" },
      { folderId: "3", name: "Empty" },
    ],
    tag: [witness("filed", ["buy"], ads, ["{{Total}}"]), witness("loose", ["buy"])],
    trigger: [onEvent("buy", ads)],
    variable: [variable("Total", "jsm", { javascript: "function () { return 1 }" }, other)],
  });
  expect(manifest).toMatchObject({
    include: ["folders/ads-meta.yaml", "folders/ads-meta-2.yaml"],
    tags: [{ id: "loose" }],
  });
  expect(parse(folder.read("out/folders/ads-meta.yaml"))).toMatchObject({
    triggers: { buy: { type: "event", folder: "Ads / Meta" } },
    tags: [{ id: "filed", triggers: [{ use: "buy" }] }],
  });
  expect(parse(folder.read("out/folders/ads-meta-2.yaml")).variables.Total.module).toBe("../variables/total.js");
  expect((await check(folder.path("out/manifest.yaml"))).filter(({ severity }) => severity === "error")).toEqual([]);
});

const where = (...filter) => ({ filter });
const TRIGGERS = [
  onEvent("order", where(condition("{{tier}}", "EQUALS", "gold"), condition("{{Width}}", "GREATER", "900"))),
  onPattern("pattern", "^sign_(in|up)$"),
  trigger(
    "page",
    "PAGEVIEW",
    where(
      condition("{{Page URL}}", "CONTAINS", "/thanks?id="),
      condition("{{Referrer}}", "CONTAINS", "search.example"),
    ),
  ),
  trigger(
    "click",
    "CLICK",
    where(
      condition("{{Click Element}}", "CSS_SELECTOR", "nav > .buy"),
      condition("{{Click Text}}", "EQUALS", "Buy <now>"),
    ),
  ),
  trigger("link", "LINK_CLICK", where(condition("{{Click URL}}", "MATCH_REGEX", "\\.(pdf|zip)$"))),
  trigger("form", "FORM_SUBMISSION", where(condition("{{Form ID}}", "EQUALS", "news"))),
  trigger("history", "HISTORY_CHANGE", where(condition("{{New History Fragment}}", "EQUALS", "step-2"))),
  trigger("error", "JS_ERROR", where(condition("{{Error Message}}", "CONTAINS", "timeout"))),
  trigger("timer", "TIMER", { interval: parameterOf("5000"), limit: parameterOf("3") }),
  trigger("depth", "SCROLL_DEPTH", where(condition("{{Scroll Depth Threshold}}", "EQUALS", "75")), {
    verticalThresholdOn: true,
    verticalThresholdUnits: "PERCENT",
    verticalThresholdsPercent: "25, 75",
  }),
  trigger(
    "seen",
    "ELEMENT_VISIBILITY",
    {},
    { selectorType: "ID", elementId: "hero", useOnScreenDuration: true, onScreenDuration: "3000" },
  ),
  trigger("video", "YOU_TUBE_VIDEO", where(condition("{{Video Status}}", "EQUALS", "complete")), {
    captureComplete: true,
  }),
  trigger("group", "TRIGGER_GROUP", {
    parameter: [
      {
        type: "LIST",
        key: "triggerIds",
        list: ["form", "pattern"].map((value) => ({ type: "TRIGGER_REFERENCE", value })),
      },
    ],
  }),
];

test("a tag on any kind of trigger gets a scenario, which passes until its trigger is broken", async () => {
  const { folder, report } = await imported({
    trigger: [
      ...TRIGGERS,
      onEvent("never", where(condition("{{tier}}", "EQUALS", "a"), condition("{{tier}}", "EQUALS", "b"))),
    ],
    tag: [
      ...TRIGGERS.map(({ name }) => witness(name, [name])),
      witness("main", [ALL_PAGES], { setupTag: [{ tagName: "setup" }] }),
      witness("setup", []),
      witness("never", ["never"]),
    ],
    variable: [
      dataVariable("tier", "user.tier"),
      variable("Width", "jsm", { javascript: "function () { return innerWidth }" }),
    ],
  });
  const manifest = folder.path("out/manifest.yaml");
  const { scenarios } = await loadSuite(manifest);
  expect(scenarios.map(({ name }) => name)).toEqual([...TRIGGERS.map(({ name }) => name), "main"]);
  expect(report.scenarios).toBe(scenarios.length);
  for (const { run } of scenarios) await run();

  folder.write("out/manifest.yaml", folder.read("out/manifest.yaml").replace("equals: news", "equals: other"));
  const broken = (await loadSuite(manifest)).scenarios;
  for (const name of ["form", "group"])
    await expect(broken.find((each) => each.name === name).run()).rejects.toThrow(`${name} did not fire`);
});
