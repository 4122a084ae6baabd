import { existsSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { SHOP } from "../../support/studio.js";
import { open, soon } from "../../support/studio-page.js";
import { globals, webTpl } from "../../support/web-tpl.js";

// Each test is a long walk through the page.
vi.setConfig({ testTimeout: 300_000 });

const QUICK = { withPreview: false };

test("a tag's trigger gets alternatives and a name, another tag picks it, and a rename follows", async () => {
  const { page, form, click, field, name, pick, go, read, save, faults } = await open(undefined, QUICK);
  await pick("Checkout step");
  await click("Add Only where");
  await field("Placeholder").fill("{{event.data.n}}");
  await field("Value").fill("1");
  await click("Or another filter, beside filter 1");
  await field("Placeholder").last().fill("{{query.all}}");
  await field("Comparison").last().selectOption("has a value");
  await click("Make trigger 1 a named trigger");
  await page.getByRole("dialog").getByLabel("Name").fill("First step");
  expect(await faults()).toEqual([]);
  await page.keyboard.press("Enter");

  await pick("Page view");
  await field("Trigger type").selectOption("Named trigger");
  await field("Named trigger").selectOption("First step");
  await form.getByRole("link", { name: "Open First step" }).click();
  await soon(() => form.locator(".card", { hasText: "Used by" }).getByRole("button").allInnerTexts()).toEqual([
    "Page view",
    "Checkout step",
  ]);
  await name("Trigger name", "Step 1");
  await name("Folder", "Shop / Checkout");
  await click("Add trigger");
  await field("Trigger type").last().selectOption("Data layer value");
  await field("Name").last().fill("user.id");
  await click("Or another, beside trigger 2");
  await field("Name").last().fill("guest");
  await field("Kind of group").last().selectOption("None of these");
  expect(await faults()).toEqual([]);
  await go("Review");
  await form.getByText('Added trigger "Step 1"').waitFor();
  await save();

  const { triggers, tags } = parse(read("tags.yaml"));
  const any = [
    { variable: "{{event.data.n}}", value: 1 },
    { variable: "{{query.all}}", exists: true },
  ];
  const none = { any: ["user.id", "guest"].map((name) => ({ type: "datalayer", name })), reverse: true };
  expect(triggers).toEqual({
    "Step 1": { folder: "Shop/Checkout", all: [{ type: "event", name: "step", where: [{ any }] }, none] },
  });
  expect(tags.map((tag) => tag.triggers)).toEqual([[{ use: "Step 1" }], [{ use: "Step 1" }]]);
  expect(page.uncaught).toEqual([]);
});

const tagIn = (id, folder, does = "template: pixel\n    params: { url: /p }") =>
  `  - id: ${id}\n${folder ? `    folder: ${folder}\n` : ""}    triggers: [{ type: pageView }]   # of ${id}\n    ${does}\n`;

test("many tags are paused, moved and deleted by keyboard, each into its folder's file", async () => {
  const files = {
    "tags.yaml": `id: 1\ninclude:\n  - folders/ads.yaml\ntags:\n${tagIn("a", "", "handler: ./a.js")}${tagIn("b")}${tagIn("c")}`,
    "folders/ads.yaml": `variables:\n  id: { type: constant, value: 1, folder: Ads }\ntags:\n${tagIn("d", "Ads")}`,
    "a.js": "export default () => {};",
  };
  const { page, click, pick, name, rows, read, save, faults, get } = await open(files, QUICK);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tagsOf = (file) =>
    parse(read(file)).tags.map(({ id, folder, paused }) => [id, folder, paused].filter(Boolean).join(" "));
  await page.getByRole("listbox").focus();
  await press("Shift+ArrowDown");
  expect(await faults()).toEqual([]);
  await press("Tab", "Tab", "Enter");
  await page.getByText("Paused 2 tags.").waitFor();
  await press("Space", "Home", "Space");
  await click("Move 2 tags");
  await page.keyboard.type("Ads");
  await press("Enter");
  await soon(rows).toEqual(["c", "d", "a", "b"]);
  await pick(/^c/);
  await name("Folder", "Chat");
  await save();
  expect(["folders/ads.yaml", "folders/chat.yaml"].map(tagsOf)).toEqual([
    ["d Ads", "a Ads true", "b Ads true"],
    ["c Chat"],
  ]);
  expect(read("folders/ads.yaml")).toContain("# of a\n    paused: true\n    handler: ../a.js\n");
  expect(parse(read("tags.yaml")).include).toEqual(["folders/ads.yaml", "folders/chat.yaml"]);
  expect((await get("project")).problems.filter(({ severity }) => severity === "error")).toEqual([]);

  await page.getByLabel("Show a folder").selectOption("Ads");
  await click("Rename this folder");
  await page.keyboard.type("Marketing/Ads");
  await press("Enter");
  await page.getByLabel("Select all tags in the list").check();
  await click("Delete 3 tags");
  await click("New tag");
  await save();
  expect(parse(read("folders/ads.yaml"))).toMatchObject({
    variables: { id: { folder: "Marketing/Ads" } },
    tags: [{ id: "new-tag", folder: "Marketing/Ads" }],
  });
  expect(page.uncaught).toEqual([]);
});

test("consent, environments and the other settings have forms, and the policy is only shown", async () => {
  const text = `policy: { allowedHosts: [t.example.com] }\n${SHOP.replace("/view", "/{{env.name}}")}`;
  const { page, form, click, field, name, go, read, save, faults } = await open({ "tags.yaml": text }, QUICK);
  await go("Settings");
  await click("Add source");
  await field("Consent source").last().selectOption("cookie");
  await form.getByText(/"name" is missing/).waitFor();
  await field("Name").fill("choice");
  for (const step of ["Add environment", "Add value"]) await click(step);
  await name("Name of value 1", "path");
  await field("path in production").fill("live");
  await click("Add environment");
  await name("Name of environment 2", "test");
  await field("path in test").fill("trial");
  await click("Add Clear on navigation");
  await field("Clear on navigation").selectOption("With settings");
  await click("Add Keep");
  await name("Keep", "user");
  const policy = form.locator(".card", { hasText: "cannot be changed here" });
  expect([await policy.innerText(), await policy.locator("input, button, select").count()]).toEqual([
    expect.stringContaining("t.example.com"),
    0,
  ]);
  expect(await faults()).toEqual([]);
  await save();
  expect(parse(read("tags.yaml"))).toEqual({
    ...parse(text.replace("env.name", "env.path")),
    consent: { sources: ["gtag", { type: "cookie", name: "choice" }] },
    environments: { production: { path: "live" }, test: { path: "trial" } },
    clearOnNavigation: { keep: ["user"] },
  });
  expect(page.uncaught).toEqual([]);
});

test("HTML has completion and errors in place, and a new module is previewed before it is saved", async () => {
  const html = `id: 1
variables:
  Shop margin: { type: data, path: margin }
tags:
  - id: one
    triggers: [{ type: pageView }]
    template: html
    params: { html: "<p id=out></p>\\r\\n<script>\\r\\n</script>" }
`;
  const { page, form, click, field, go, read, path, save, faults } = await open({ "tags.yaml": html });
  const { keyboard } = page;
  await field("HTML").focus();
  for (const key of ["ArrowDown", "End", "Enter"]) await keyboard.press(key);
  await keyboard.type("out.textContent = {{marg");
  await form.getByRole("option", { name: /var.Shop margin/ }).click();
  await keyboard.type(" + ‘");
  await form.getByRole("button", { name: "Line 3" }).waitFor();
  await soon(() => form.locator(".cm-lintRange").allTextContents()).toEqual([expect.stringMatching(/^‘/)]);
  expect(await faults()).toEqual([]);
  await keyboard.press("Backspace");
  await keyboard.type("1");
  await keyboard.press("Tab");
  expect(await field("Insert a placeholder in HTML").evaluate((menu) => menu === document.activeElement)).toBe(true);

  await go("Variables");
  await field("Variable type").selectOption("module");
  await click("Write new code");
  await field("Code of variables/shop-margin.js").fill("export default () =>\n  40 +;\n");
  await form.getByRole("button", { name: "Line 2" }).waitFor();
  await field("Code of variables/shop-margin.js").fill("export default () => 41;\n");
  await page.frameLocator("iframe").locator("#out").getByText("42").waitFor({ state: "attached" });
  expect(existsSync(path("variables"))).toBe(false);
  await save();
  expect(read("variables/shop-margin.js")).toBe("export default () => 41;\n");
  expect(parse(read("tags.yaml"))).toMatchObject({
    variables: { "Shop margin": { type: "module", module: "./variables/shop-margin.js" } },
    tags: [
      {
        params: {
          html: expect.stringMatching(
            /^<p id=out><\/p>\r\n<script>\r\n *out.textContent = \{\{var.Shop margin\}\} \+ 1\r\n<\/script>$/,
          ),
        },
      },
    ],
  });
  // The preview may have run the HTML while it was faulty.
  expect(page.uncaught.filter((message) => !message.includes("'replaceWith'"))).toEqual([]);
});

const when = (paramName, paramValue) => [{ paramName, paramValue, type: "EQUALS" }];
const choices = (...values) => values.map((value) => ({ value, displayValue: `The ${value}` }));
const HELP =
  'See <a href="https://example.com/help">the guide</a>, <a href="javascript:void 0">not this</a><img src="/x"> or <your id>.';
const FIELDS = [
  { type: "TEXT", name: "account", displayName: "Account", help: HELP, valueValidators: [{ type: "NON_EMPTY" }] },
  {
    type: "RADIO",
    name: "mode",
    displayName: "Mode",
    radioItems: [
      {
        value: "standard",
        displayValue: "Standard",
        subParams: [{ type: "SELECT", name: "event", selectItems: choices("view", "lead") }],
      },
      {
        value: "custom",
        displayValue: "Custom",
        subParams: [{ type: "TEXT", name: "own", defaultValue: "{{Event}}" }],
      },
    ],
  },
  { type: "CHECKBOX", name: "more", checkboxText: "Send more" },
  { type: "TEXT", name: "lines", textAsList: true, lineCount: 3 },
  {
    type: "GROUP",
    name: "group",
    displayName: "More data",
    groupStyle: "ZIPPY_CLOSED",
    enablingConditions: when("more", true),
    subParams: [
      { type: "LABEL", name: "label", displayName: "Sent <b>as they are</b>" },
      {
        type: "SIMPLE_TABLE",
        name: "pairs",
        displayName: "Pairs",
        newRowButtonText: "Add pair",
        simpleTableColumns: [
          { type: "SELECT", name: "key", displayName: "Key", selectItems: choices(1, 2), macrosInSelect: true },
          { type: "TEXT", name: "value", displayName: "Value" },
        ],
      },
    ],
  },
];

test("a gallery template is dropped in, filled in through its own form, and replaced by a new version", async () => {
  const { page, form, click, field, read, save, faults } = await open(undefined, QUICK);
  const version = (permissions) =>
    `\ufeff${webTpl({ fields: FIELDS, code: "data.gtmOnSuccess();", permissions })}`.replaceAll("\n", "\r\n");
  const drop = async (text) => {
    const dataTransfer = await page.evaluateHandle((text) => {
      const files = new DataTransfer();
      files.items.add(new File([text], "template.tpl"));
      return files;
    }, text);
    await form.dispatchEvent("drop", { dataTransfer });
  };
  await drop("Not a template");
  await page.getByText(/template.tpl.*this is no template/).waitFor();
  await drop(version(globals({ queue: "r" })));
  await form.getByText("Read the page's globals queue").waitFor();
  const account = form.locator(".gallery-field", { has: page.getByLabel("Account", { exact: true }) });
  await account.locator(".message.error").waitFor();
  expect(await account.locator(".rich").innerHTML()).toBe(
    'See <a href="https://example.com/help" target="_blank" rel="noopener noreferrer">the guide</a>, not this or &lt;your id&gt;.',
  );
  expect([await field("Event").inputValue(), await form.getByText("More data").count()]).toEqual(["0", 0]);

  await field("Account").fill("007");
  await field("Custom").check();
  await field("Lines").fill("a\nb");
  await form.getByRole("checkbox", { name: "Send more" }).check();
  await form.getByText("More data").click();
  for (const step of ["Add pair", "Add pair"]) await click(step);
  await field("Key in row 1 of Pairs").selectOption("The 2");
  await field("Value in row 1 of Pairs").fill("x");
  await field("Key in row 2 of Pairs").selectOption("A placeholder…");
  await field("Placeholder for Key in row 2 of Pairs").fill("{{query.k}}");
  expect(await faults()).toEqual([]);
  await save();
  const pairs = [
    { key: 2, value: "x" },
    { key: "{{query.k}}", value: "" },
  ];
  expect(parse(read("tags.yaml")).tags.at(-1)).toEqual({
    id: "sample",
    name: "Sample",
    triggers: [{ type: "pageView" }],
    template: "./templates/sample.tpl",
    params: { account: "007", mode: "custom", own: "{{event.name}}", more: true, lines: ["a", "b"], pairs },
  });
  expect(read("templates/sample.tpl")).toBe(version(globals({ queue: "r" })));

  const next = version(globals({ queue: "rw" }));
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click("Replace with a new version")]);
  await chooser.setFiles({ name: "template.tpl", mimeType: "text/plain", buffer: Buffer.from(next) });
  await page.getByText(/may now also:\s+• set the page's globals queue$/).waitFor();
  await save();
  expect([read("templates/sample.tpl"), page.uncaught]).toEqual([next, []]);
});

test("a form offers the purposes of Settings, reads a selector as typed, and opens at a problem", async () => {
  const manifest = `id: 1
consent: { sources: [{ type: onetrust, purposes: { newsletter: C0004 } }] }
tags:
  - id: buy
    triggers: [{ type: click, selector: '[data-track="buy"]' }]
    template: pixel
    params: { url: /hit }
    priority: high
`;
  const { page, form, click, go } = await open({ "tags.yaml": manifest }, QUICK);
  await form.getByText('Fires when "[data-track="buy"]" is clicked.').waitFor();
  await go("Review");
  await click("buy");
  const isInView = (message) => message.getBoundingClientRect().bottom <= window.innerHeight;
  await soon(() => form.locator(".message.error").evaluate(isInView)).toBe(true);
  await click("Add newsletter");

  await click("Or another, beside trigger 1");
  await form.locator("input:focus").waitFor();
  await page.keyboard.type("order");
  await form.getByText('or the event "order" happens').waitFor();
});
