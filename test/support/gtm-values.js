import { dataVariable, parameterOf, rows, variable } from "./gtm-export.js";

export const script = (name, javascript) => variable(name, "jsm", { javascript });
const table = (values) => rows(values, "key", "value");
const formatted = (source, formatValue) => ({ ...source, formatValue });
const orElse = (defaultValue) => ({ setDefaultValue: true, defaultValue });
const firstVersion = (name, key) => variable(name, "v", { name: key, dataLayerVersion: 1 });
const lookup = (name, input, values, more) => variable(name, "smm", { input, map: table(values), ...more });
const patterns = (name, input, values, more) =>
  variable(name, "remm", {
    input,
    map: table(values),
    fullMatch: true,
    ignoreCase: true,
    replaceAfterMatch: true,
    ...more,
  });
const element = (name, elementId, attributeName) =>
  variable(name, "d", { selectorType: "ID", elementId, ...(attributeName && { attributeName }) });
const auto = (name, varType, more) => variable(name, "aev", { varType, ...more });
const partOf = (name, component, more) => variable(name, "u", { component, customUrlSource: "{{Address}}", ...more });

export const VALUES_PAGE = {
  path: "/shop/index.html?q=x%20y#top",
  html: `<h1 id="h" lang="nl"> Hello <span hidden>no</span> there</h1><input id="q"><input id="box" type="checkbox">
    <a id="out" data-kind="pdf" href="https://docs.example.org/a.pdf?v=2">Read  this</a><p>Mail ada@example.org</p>`,
  before: `window.shop = { open: 9 }; document.cookie = "note=a%20b"; dataLayer.push({ user: { name: "Ada" }, "a.b": 1, deep: { a: 2 } });`,
  act: `q.value = "boots"; box.checked = true;
    dataLayer.push({ event: "go", user: { tier: "gold" }, items: [{ id: "B" }], ids: [1, 2], yes: true, none: null, total: 20,
      "gtm.element": out, "gtm.elementUrl": out.href })`,
};

/** Each variable, with the value that Google Tag Manager gives it on that page. */
export const VALUES = [
  [dataVariable("Name.of | a: thing?", "user.name"), "Ada"],
  [dataVariable("Item", "items.0.id"), "B"],
  [dataVariable("Merged", "user"), { name: "Ada", tier: "gold" }],
  [dataVariable("Nothing", "gone"), undefined],
  [dataVariable("List", "ids"), [1, 2]],
  [dataVariable("Total", "total"), 20],
  [dataVariable("Null", "none", orElse("unused")), null],
  [dataVariable("Through null", "none.value", orElse("unused")), false],
  [dataVariable("Default", "gone", orElse("{{Item}}!")), "B!"],
  [variable("Key", "c", { value: "total" }), "total"],
  [script("Chosen key", "function() { return 'user.tier'; }"), "user.tier"],
  [dataVariable("By a variable", "{{Chosen key}}"), "gold"],
  [firstVersion("Unmerged", "user"), { tier: "gold" }],
  [firstVersion("Unmerged, of an earlier push", "deep"), { a: 2 }],
  [firstVersion("Dotted", "a.b"), 1],
  [firstVersion("Not nested", "deep.a"), undefined],

  [formatted(dataVariable("Upper", "user.name"), { caseConversionType: "UPPERCASE" }), "ADA"],
  [formatted(dataVariable("Upper number", "total"), { caseConversionType: "UPPERCASE" }), 20],
  [formatted(dataVariable("Upper default", "gone", orElse("a")), { caseConversionType: "UPPERCASE" }), "A"],
  [formatted(dataVariable("Flipped", "yes"), { convertTrueToValue: parameterOf("no") }), "no"],
  [formatted(dataVariable("For null", "none"), { convertNullToValue: parameterOf("-") }), "-"],
  [formatted(dataVariable("Not for null", "none"), { convertUndefinedToValue: parameterOf("-") }), null],
  [
    formatted(lookup("Empty row", "{{Item}}", { B: "{{Nothing}}" }), { convertUndefinedToValue: parameterOf("-") }),
    "-",
  ],

  [variable("Constant", "c", { value: "007" }), "007"],
  [variable("Joined", "c", { value: "{{Total}}-{{Total}}" }), "20-20"],
  [variable("Loosely joined", "c", { value: "{{Nothing}}|{{Null}}|{{List}}|{{Merged}}" }), "||1,2|[object Object]"],
  [variable("Alias", "c", { value: "{{Total}}" }), 20],
  [variable("Global", "j", { name: "shop.open" }), 9],

  [variable("Query", "u", { component: "QUERY", queryKey: "q" }), "x y"],
  [variable("Fragment", "u", { component: "FRAGMENT" }), "top"],
  [variable("Path", "u", { component: "PATH", defaultPages: ["index.html"] }), "/shop/"],
  [variable("Address", "c", { value: "https://www.example.com:8/a.pdf#b" }), "https://www.example.com:8/a.pdf#b"],
  [partOf("Host", "HOST", { stripWww: true }), "example.com"],
  [partOf("Port", "PORT"), "8"],
  [partOf("Extension", "EXTENSION"), "pdf"],
  [partOf("Whole address", "URL"), "https://www.example.com:8/a.pdf"],
  [partOf("The page's, for want of one", "PATH", { customUrlSource: "{{Nothing}}" }), "/shop/index.html"],
  [variable("No referrer", "f", { component: "QUERY", queryKey: "q" }), ""],

  [element("Heading", "h"), "Hello there"],
  [variable("Language", "d", { selectorType: "CSS", elementSelector: "h1", attributeName: "lang" }), "nl"],
  [element("Typed", "q", "value"), "boots"],
  [element("Ticked", "box", "checked"), "true"],
  [element("No element", "gone"), "null"],
  [element("No attribute", "h", "title"), "null"],
  [auto("Text", "TEXT"), "Read this"],
  [auto("Tag", "TAG_NAME"), "A"],
  [auto("Attribute", "ATTRIBUTE", { attribute: "data-kind" }), "pdf"],
  [auto("Lacking", "ATTRIBUTE", { attribute: "title" }), ""],
  [auto("Lacking, with a default", "ATTRIBUTE", { attribute: "title", ...orElse("-") }), "-"],
  [auto("No id", "ID", orElse("-")), "-"],
  [auto("Link", "URL", orElse("-")), "https://docs.example.org/a.pdf?v=2"],
  [auto("Link's host", "URL", { component: "HOST" }), "docs.example.org"],
  [auto("Outbound", "URL", { component: "IS_OUTBOUND" }), true],
  [auto("Affiliated", "URL", { component: "IS_OUTBOUND", affiliatedDomains: "a.example, example.org" }), false],

  [lookup("Lookup", "{{Item}}", { A: "1", B: "{{Constant}}" }), "007"],
  [lookup("Missing input", "{{Nothing}}", { undefined: "none" }), "none"],
  [lookup("List as input", "{{List}}", { "1,2": "both" }), "both"],
  [lookup("Row with no value", "{{Item}}", { B: "{{Nothing}}" }, orElse("unused")), undefined],
  [lookup("No row", "{{Item}}", { A: "1" }, orElse("{{Total}}")), 20],
  [lookup("Keyed", "{{Item}}!", { "{{Default}}": "same" }), "same"],
  [lookup("Keyed, with no value", "{{Item}}!", { "{{Default}}": "{{Nothing}}" }, orElse("unused")), undefined],
  [patterns("Whole", "{{Page Path}}", { "/SHOP": "no", "/(SHOP)/.*": "in $1" }), "in shop"],
  [patterns("Each match", "{{Page Path}}", { "[oe]": "<$&>" }, { fullMatch: false }), "/sh<o>p/ind<e>x.html"],
  [patterns("Loose choice", "{{Page Path}}", { "/shop|none": "-" }), "-/index.html"],
  [patterns("Replaced by a number", "{{Item}}", { b: "{{Total}}" }), "20"],
  [patterns("Not replaced", "{{Item}}", { b: "{{Total}}" }, { replaceAfterMatch: false }), 20],
  [patterns("Price", "{{Item}}", { "(b)": "$1" }, { replaceAfterMatch: false }), "$1"],
  [patterns("Missing, as a word", "{{Nothing}}", { "un(.*)": "$1" }), "defined"],
  [
    patterns(
      "Pattern with no value",
      "{{Item}}",
      { b: "{{Nothing}}" },
      { replaceAfterMatch: false, ...orElse("unused") },
    ),
    undefined,
  ],

  [script("No hash", "function() { return {{Page URL}}.slice(-5); }"), "x%20y"],
  [script("Sloppy", "function() { sum = {{Global}} + 1; // a comment\n return [sum, this.sum]; };"), [10, 10]],
  [
    script("Quoted", `function() { var variables = "a {{Item}}".length; return variables + "{{Nothing}}{{List}}"; }`),
    "3undefined1,2",
  ],
  [script("Throws", "function() { return {{Nothing}}.length; }"), undefined],
  [script("Changes its copy", "function() { return {{List}}.push(3); }"), 3],
  [dataVariable("Unchanged", "ids.length"), 2],
  [script("Element", "function() { return {{Click Element}}.id + {{Click Text}}; }"), "outRead this"],
];
