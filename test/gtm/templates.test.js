import { expect, test } from "vitest";
import {
  ALL_PAGES,
  CONSENT_INITIALIZATION,
  dataVariable,
  imported,
  onEvent,
  parameterOf,
  tag,
  variable,
  witness,
} from "../support/gtm.js";
import { importedSite } from "../support/gtm-site.js";
import { consentTypes, globals, webTpl } from "../support/web-tpl.js";

const text = (name, more) => ({ type: "TEXT", name, ...more });

const PIXEL = `\ufeff${webTpl({
  fields: [
    text("id"),
    text("currency", { defaultValue: "USD" }),
    { type: "CHECKBOX", name: "debug" },
    { type: "SIMPLE_TABLE", name: "properties", simpleTableColumns: [text("name"), text("value")] },
  ],
  code: `require("createQueue")("fired")([data.id, data.currency, data.debug, data.properties]); data.gtmOnSuccess();`,
  permissions: globals({ fired: "rw" }),
}).replaceAll("\n", "\r\n")}`;

const BANNER = webTpl({
  code: `require("setDefaultConsentState")({ ad_storage: "denied", analytics_storage: "granted" }); data.gtmOnSuccess();`,
  permissions: consentTypes({ ad_storage: "rw", analytics_storage: "rw" }),
});

const template = (templateId, name, templateData, galleryTemplateId) => ({
  containerId: "7",
  templateId,
  name,
  templateData,
  galleryReference: galleryTemplateId && { galleryTemplateId },
});

const TEMPLATES = [
  template("1", "Pixel", PIXEL, "PIX"),
  template("2", "../Pixel", webTpl({ type: "MACRO", fields: [text("list")], code: "return data.list.length;" })),
  template("3", "Banner", BANNER, "CMP"),
  template("4", "Broken", webTpl({ code: "const a = ;" })),
  template("5", "Bare"),
  template("6", "Novel", webTpl({ code: `require("readMinds")();` })),
];

const needs = (purpose) => ({ consentSettings: { consentStatus: "NEEDED", consentType: parameterOf([purpose]) } });

test("templates run as tags, variables and consent platforms, with the export's fields and no defaults", async () => {
  const properties = [
    { name: "count", value: "{{Count}}" },
    { name: "word", value: "false" },
  ];
  const { fired, push, page } = await importedSite({
    customTemplate: TEMPLATES,
    variable: [dataVariable("Items"), variable("Count", "cvt_7_2", { list: "{{Items}}" })],
    trigger: [onEvent("go")],
    tag: [
      tag("Banner", "cvt_CMP", {}, [CONSENT_INITIALIZATION]),
      tag("By its gallery id", "cvt_PIX", { id: "007", debug: false, properties }, ["go"]),
      tag("By its number", "cvt_7_1", { id: "{{Count}}!", debug: true }, ["go"]),
      witness("Denied", ["go"], needs("ad_storage")),
      witness("Granted", ["go"], needs("analytics_storage")),
    ],
  });
  await push({ event: "go", Items: ["a", "b"] });
  expect(await fired()).toEqual([
    [
      "007",
      undefined,
      false,
      [
        { name: "count", value: 2 },
        { name: "word", value: "false" },
      ],
    ],
    ["2!", undefined, true, undefined],
    ["Granted"],
  ]);
  expect(page.uncaught).toEqual([]);
});

test("each template is written unchanged, and one that cannot run is named with the reason", async () => {
  const types = ["cvt_7_1", "cvt_7_2", "cvt_7_4", "cvt_7_5", "cvt_7_6", "cvt_GONE"];
  const { folder, report, tags } = await imported({
    customTemplate: TEMPLATES,
    tag: types.map((type) => tag(type, type, type === "cvt_7_1" ? { debug: true } : {}, [ALL_PAGES])),
  });
  expect(folder.read("out/templates/pixel.tpl")).toBe(PIXEL);
  expect(folder.read("out/templates/pixel-2.tpl")).toBe(TEMPLATES[1].templateData);
  expect(tags.cvt_7_1).toMatchObject({ template: "./templates/pixel.tpl", params: { debug: true } });
  expect(report.tags.map(({ status, reasons }) => [status, ...reasons])).toEqual([
    ["converted"],
    ["skipped", expect.stringContaining('"../Pixel" is not for a tag')],
    ["skipped", expect.stringContaining('"Broken" cannot be read')],
    ["skipped", expect.stringContaining('"Bare" is in the export without its code')],
    ["partial", expect.stringContaining("readMinds")],
    ["skipped", expect.stringContaining('"cvt_GONE" names a template that is not in the export')],
  ]);
});

test("no consent is advised for a tag that may be the one to ask for it", async () => {
  const html = (name, text, trigger) => tag(name, "html", { html: text }, [trigger]);
  const { report } = await imported({
    customTemplate: [...TEMPLATES, template("9", "LinkedIn InsightTag", PIXEL)],
    trigger: [onEvent("chosen")],
    tag: [
      tag("Defaults", "cvt_CMP", {}, [CONSENT_INITIALIZATION]),
      tag("Update", "cvt_CMP", {}, ["chosen"]),
      html("Banner's script", '<script src="https://cmp.example.com/a.js"></script>', CONSENT_INITIALIZATION),
      html("Other script", '<script src="https://stats.example.com/a.js"></script>', ALL_PAGES),
      tag("Insight", "cvt_7_9", {}, [ALL_PAGES]),
    ],
  });
  expect(report.tags.map(({ status, advisedConsent }) => [status, advisedConsent])).toEqual([
    ["converted", undefined],
    ["converted", undefined],
    ["converted", undefined],
    ["converted", ["analytics_storage"]],
    ["converted", ["ad_storage"]],
  ]);
});
