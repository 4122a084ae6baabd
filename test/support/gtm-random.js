import {
  ALL_PAGES,
  condition,
  exportOf,
  INITIALIZATION,
  parameterOf,
  rows,
  tag,
  trigger,
  variable,
} from "./gtm-export.js";
import { globals, webTpl } from "./web-tpl.js";

const textField = (name) => ({ type: "TEXT", name });

const PIXEL = webTpl({
  fields: [
    ...["pixelId", "eventName", "customEventName"].map(textField),
    { type: "SIMPLE_TABLE", name: "objectPropertyList", simpleTableColumns: ["name", "value"].map(textField) },
  ],
  code: 'require("createQueue")("pixels")(data); data.gtmOnSuccess();',
  permissions: globals({ pixels: "rw" }),
});

const ODD_TEXTS = [
  "",
  " ",
  "0",
  "1e3",
  "007",
  "true",
  "null",
  "undefined",
  "a: b # c",
  "é 😀",
  "line\nbreak",
  "\\",
  "{{",
  "}}",
  "{{Gone}}",
  "(",
  "(a+)+$",
  "a|b",
  "$1",
  "*",
  "__proto__",
  "https://t.example.com/p",
];
const BUILT_INS = [
  "Page URL",
  "Page Path",
  "Referrer",
  "Event",
  "Click Element",
  "Click Text",
  "Form ID",
  "Scroll Depth Threshold",
  "HTML ID",
];
const COMPARISONS = [
  "EQUALS",
  "CONTAINS",
  "STARTS_WITH",
  "ENDS_WITH",
  "MATCH_REGEX",
  "GREATER",
  "LESS",
  "CSS_SELECTOR",
];

/** An export with every kind of tag, trigger and variable, tangled at random. `oddness` is the share of awkward texts. */
export function randomExport(random, { tags, triggers, variables, oddness }) {
  const { int, chance, pick, list } = random;
  const word = () => (chance(oddness) ? pick(ODD_TEXTS) : `word${int(1, 40)}`);
  const names = list(
    variables,
    variables,
    (index) => `Variable ${index}${chance(oddness) ? pick([".x", " ", " | é", ": a"]) : ""}`,
  );
  const reference = () => `{{${pick(chance(0.8) ? names : BUILT_INS)}}}`;
  const text = () => pick([word, reference, () => word() + reference()])();
  const table = (...columns) =>
    rows(Object.fromEntries(list(0, 4, () => [chance(0.9) ? word() : text(), text()])), ...columns);
  const filters = () =>
    list(0, 2, () => condition(reference(), pick(COMPARISONS), chance(0.9) ? word() : text(), { negate: chance(0.2) }));
  const triggerId = () => (chance(0.2) ? pick([ALL_PAGES, INITIALIZATION]) : `Trigger ${int(0, triggers - 1)}`);
  const one = (makers) => {
    const [type, make] = pick(Object.entries(makers));
    return [type, make()];
  };

  const variableKinds = {
    c: () => ({ value: word() }),
    v: () => ({ name: word(), dataLayerVersion: int(1, 2), setDefaultValue: chance(), defaultValue: word() }),
    k: () => ({ name: word(), decodeCookie: chance() }),
    j: () => ({ name: word() }),
    u: () => ({ component: pick(["QUERY", "HOST", "PATH", "PORT"]), queryKey: word() }),
    d: () => ({ selectorType: "CSS", elementSelector: word() }),
    aev: () => ({ varType: pick(["URL", "ATTRIBUTE", "HISTORY_NEW_STATE"]), attribute: word() }),
    jsm: () => ({ javascript: `function() { found = ${reference()}; return found || "${word()}"; }` }),
    smm: () => ({ input: text(), map: table("key", "value") }),
    remm: () => ({ input: reference(), fullMatch: chance(), map: table("key", "value") }),
    gtes: () => ({ eventSettingsTable: table() }),
  };
  const triggerKinds = {
    CUSTOM_EVENT: () => ({}),
    PAGEVIEW: () => ({}),
    DOM_READY: () => ({}),
    CLICK: () => ({}),
    LINK_CLICK: () => ({ checkValidation: chance(), waitForTags: chance() }),
    FORM_SUBMISSION: () => ({ checkValidation: chance() }),
    HISTORY_CHANGE: () => ({}),
    YOU_TUBE_VIDEO: () => ({}),
    TIMER: () => ({ interval: chance(oddness) ? text() : "5000", limit: int(0, 2) }),
    SCROLL_DEPTH: () => ({ verticalThresholdOn: true, verticalThresholdsPercent: `25,${int(50, 110)}` }),
    ELEMENT_VISIBILITY: () => ({ selectorType: "CSS", elementSelector: word(), onScreenRatio: int(0, 101) }),
    TRIGGER_GROUP: () => ({ triggerIds: list(1, 3, triggerId) }),
  };
  const tagKinds = {
    html: () => ({
      html: pick([`<script>track(${reference()}, "${text()}")</script>`, `<img src="/p?a=${text()}">`, text()]),
    }),
    img: () => ({ url: chance(oddness) ? text() : `//t.example.com/p?a=${text()}`, useCacheBuster: chance() }),
    googtag: () => ({ tagId: text(), configSettingsTable: table() }),
    gaawe: () => ({
      measurementIdOverride: text(),
      eventName: text(),
      sendEcommerceData: chance(),
      eventSettingsTable: table(),
    }),
    awct: () => ({ conversionId: text(), conversionLabel: word(), conversionValue: text() }),
    hjtc: () => ({ hotjar_site_id: text() }),
    cvt_7_2: () => ({
      pixelId: text(),
      eventName: "custom",
      customEventName: text(),
      objectPropertyList: table("name", "value"),
    }),
    ua: () => ({}),
  };

  const sequence = (stop) => (chance(0.1) ? [{ tagName: `Tag ${int(0, tags)}`, [stop]: chance() }] : undefined);
  return exportOf({
    customTemplate: [{ containerId: "7", templateId: "2", name: "Pixel", templateData: PIXEL }],
    variable: names.map((name) =>
      variable(name, ...one(variableKinds), {
        formatValue: chance(0.1) ? { convertNullToValue: parameterOf(word()) } : {},
      }),
    ),
    trigger: list(triggers, triggers, (index) => {
      const [type, settings] = chance() ? ["CUSTOM_EVENT", {}] : one(triggerKinds);
      const name = chance(0.05) ? ["MATCH_REGEX", ".*"] : [pick(["EQUALS", "MATCH_REGEX"]), word()];
      const customEventFilter = type === "CUSTOM_EVENT" ? [condition("{{_event}}", ...name)] : [];
      return trigger(`Trigger ${index}`, type, { filter: filters(), customEventFilter }, settings);
    }),
    tag: list(tags, tags, (index) =>
      tag(`Tag ${index}`, ...one(tagKinds), list(0, 3, triggerId), {
        notes: word(),
        blockingTriggerId: list(0, 1, triggerId),
        priority: chance(0.2) ? parameterOf(int(-5, 5)) : undefined,
        setupTag: sequence("stopOnSetupFailure"),
        teardownTag: sequence("stopTeardownOnFailure"),
      }),
    ),
  });
}
