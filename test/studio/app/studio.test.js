import { existsSync } from "node:fs";
import axe from "axe-core";
import { expect, test } from "vitest";
import { TEMPLATES, TRIGGERS, VARIABLES } from "../../../src/definitions/index.ts";
import { serve } from "../../support/browser.js";
import { SHOP } from "../../support/studio.js";
import { open, soon } from "../../support/studio-page.js";

test("an analyst creates a tag, sees why it waits, makes it fire, saves a minimal diff and builds a release", async () => {
  const { page, form, preview, click, field, go, read, path, save, hosts } = await open();
  await click("New tag");
  await field("Tag name").fill("Gold purchase");
  await form
    .locator(".field", { has: page.getByLabel("URL", { exact: true }) })
    .getByText(/"url" is missing/)
    .waitFor();
  await field("URL").fill("https://ads.example.com/gold");
  await field("Trigger type").selectOption("Event");
  await field("Name").fill("purchase");
  await click("Add trigger");
  await field("Trigger type").last().selectOption("Data layer value");
  await form.getByText(/"name" is missing/).waitFor();
  await field("Name").last().fill("user.tier");
  await field("Value").fill("gold");

  await preview.getByText("Up to date").waitFor();
  await soon(() => preview.locator(".inspector .panel").innerText()).toMatch(/Gold purchase.*Waiting.*user\.tier/s);
  await preview.getByLabel("Event name, or JSON to push").fill('{ "user": { "tier": "silver" } }');
  await click("Push");
  await click("Push purchase");
  await soon(() => preview.locator(".inspector .panel").innerText()).toMatch(/user\.tier.*gold.*silver/s);
  await click("Set user.tier to gold");
  await page.getByRole("option", { name: /Gold purchase.*Fired/ }).waitFor();
  await preview.getByText("1 request kept from leaving this machine").waitFor();

  await go("Review");
  await form.getByText('Fires when the event "purchase" happens and user.tier is "gold"').waitFor();
  expect(read("tags.yaml")).toBe(SHOP);
  await save();
  expect(read("tags.yaml")).toBe(`${SHOP}
  - id: gold-purchase
    name: Gold purchase
    triggers:
      - { type: event, name: purchase }
      - { type: datalayer, name: user.tier, value: gold }
    template: pixel
    params:
      url: https://ads.example.com/gold
`);
  await click("Build release");
  await form.getByText("Live", { exact: true }).waitFor();
  expect([existsSync(path("release/release.json")), read("release/container.js").includes("/gold")]).toEqual([
    true,
    true,
  ]);
  expect([page.uncaught, [...hosts]]).toEqual([[], ["127.0.0.1"]]);
});

test("copies, pauses, deletes and undoes, and renames a variable in the tags that use it", async () => {
  const { page, click, field, pick, go, rows, read, save } = await open();
  await click("Copy");
  await soon(rows).toEqual(["Page view", "Page view copy", "Checkout step"]);
  await click("Delete");
  await pick("Checkout step");
  await click("Delete");
  await soon(rows).toEqual(["Page view"]);
  await page.keyboard.press("Control+z");
  await soon(rows).toEqual(["Page view", "Checkout step"]);
  await click("Pause");
  await go("Variables");
  await field("Variable name").fill("endpoint");
  await page.keyboard.press("Control+s");
  await page.getByText("Saved tags.yaml.").waitFor();
  const renamed = SHOP.replaceAll("collector", "endpoint");
  expect(read("tags.yaml")).toBe(renamed.replace("storage]\n", "storage]\n    paused: true\n"));

  await click("Undo");
  await click("Undo");
  await save();
  expect(read("tags.yaml")).toBe(SHOP);
});

test("a tag is given a page, consent and a placeholder by clicks, and fires on a stand-in element", async () => {
  const manifest = SHOP.replace("{ type: pageView }", '{ type: click, selector: "nav a.buy[data-sku=A1]" }');
  const { page, preview, click, field, read, save } = await open({ "tags.yaml": manifest });
  await field("URL").fill("/hit?sku=");
  await field("Insert a placeholder in URL").selectOption("element.data.NAME");
  await page.keyboard.type("sku");
  await click("Add URL rule");
  await field("Path").fill("/shop/:name");
  await click("Add ad_storage");
  await preview.getByText("Up to date").waitFor();
  for (const step of ["Go to /shop/name", "Grant ad_storage", "Click nav a.buy[data-sku=A1]"]) await click(step);
  await preview.getByText("/hit?sku=A1").filter({ visible: true }).first().waitFor();
  await save();
  const added = read("tags.yaml")
    .split("\n")
    .filter((line) => !manifest.split("\n").includes(line));
  expect(added).toEqual([
    "      - { path: /shop/:name }",
    "    consent: [ad_storage]",
    '      url: "/hit?sku={{element.data.sku}}"',
  ]);
});

test("a video trigger is filled in by clicks, and the preview plays a video for it", async () => {
  const manifest = SHOP.replace("/view", "/{{event.data.status}}-{{event.data.percent}}");
  const { page, preview, click, field, read, save } = await open({ "tags.yaml": manifest });
  await field("Trigger type").selectOption("video");
  await field("Selector").fill("#intro");
  for (const step of ["Add On", "Add pause", "Add progress", "Add Percent"]) await click(step);
  await field("Percent").fill("40");
  await page.keyboard.press("Enter");
  await page.getByText('Fires when the player "#intro" is paused or reaches 40%.').waitFor();
  await save();
  await preview.getByText("Up to date").waitFor();
  await click("Play #intro");
  await preview.getByText("/hit/progress-40").filter({ visible: true }).first().waitFor();
  expect(read("tags.yaml")).toMatch(
    /type: video, "?on"?: \[ ?pause, progress ?\], percent: \[ ?40 ?\], selector: ["']#intro/,
  );
});

test("follows the file on disk, and puts unsaved edits on top of a change only when asked", async () => {
  const { page, click, field, rows, read, write, save } = await open();
  write("tags.yaml", SHOP.replace("Checkout step", "Step"));
  await soon(rows).toEqual(["Page view", "Step"]);
  await field("Tag name").fill("Mine");
  const theirs = SHOP.replace("/view", "/theirs");
  write("tags.yaml", theirs);
  await page.getByRole("alert").getByText("changed on disk").waitFor();
  expect(await page.getByRole("button", { name: "Save", exact: true }).isDisabled()).toBe(true);
  await click("Make my edits on the new version");
  await save();
  expect(read("tags.yaml")).toBe(theirs.replace("Page view", "Mine"));

  write("tags.yaml", "tags: [\n");
  await page.getByRole("alert").getByText("The last good build is still served.").waitFor();
});

test("drives a site in the preview, which never takes the keyboard from the form", async () => {
  const html = `<!doctype html><button class="buy">Buy</button><script>document.querySelector("button").focus()</script>`;
  const site = await serve((_, response) => response.setHeader("content-type", "text/html").end(html));
  const manifest = SHOP.replace("{ type: pageView }", "{ type: click, selector: .buy }");
  const { page, preview, click, field } = await open({ "tags.yaml": manifest }, { site });
  await field("Tag name").fill("Buy button");
  await preview.getByText("Buy button").filter({ visible: true }).first().waitFor();
  expect(await field("Tag name").evaluate((input) => input === document.activeElement)).toBe(true);
  await click("Click .buy");
  await page.getByRole("option", { name: /Buy button.*Fired/ }).waitFor();
});

test("draws only the rows in view of a thousand, and finds one by search and keyboard", async () => {
  const tag = (index) =>
    `  - { id: t${index}, triggers: [{ type: event, name: e${index} }], template: pixel, params: { url: /h } }\n`;
  const { page, field, rows } = await open({
    "tags.yaml": `id: 1\ntags:\n${Array.from({ length: 1000 }, (_, index) => tag(index)).join("")}`,
  });
  await page.getByRole("listbox").press("End");
  await soon(async () => (await rows()).at(-1)).toBe("t999");
  expect((await rows()).length).toBeLessThan(50);
  await page.keyboard.press("/");
  await page.keyboard.type("e765");
  await soon(rows).toEqual(["t765"]);
  await page.keyboard.press("Enter");
  await soon(() => field("Name").inputValue()).toBe("e765");
});

test("has a form for every trigger type, template and variable type, and shows each of an example's values", async () => {
  const tag = { triggers: [{ type: "pageView" }], template: "pixel", params: { url: "/" } };
  const tags = [
    ...TRIGGERS.map(({ name, example }) => [
      { ...tag, id: `on ${name}`, triggers: [{ type: name, ...example }] },
      example,
    ]),
    ...TEMPLATES.map(({ name, example }) => [{ ...tag, id: `do ${name}`, template: name, params: example }, example]),
  ];
  const variables = Object.fromEntries(VARIABLES.map(({ name, example }) => [name, { type: name, ...example }]));
  const { page, form, go } = await open({
    "tags.yaml": JSON.stringify({ id: 1, variables, tags: tags.map(([each]) => each) }),
  });
  const leavesOf = (value) => (typeof value === "object" ? Object.values(value).flatMap(leavesOf) : [value]);
  const shown = () =>
    form.evaluate((main) =>
      [
        main.textContent,
        ...[...main.querySelectorAll("input, select, textarea")].map((each) =>
          each.type === "checkbox" ? each.checked : each.value,
        ),
      ].join("\n"),
    );
  for (const [screen, examples] of [
    ["Tags", tags.map(([, example]) => example)],
    ["Variables", VARIABLES.map(({ example }) => example)],
  ]) {
    await go(screen);
    for (const example of examples) {
      await soon(() => shown().then((text) => leavesOf(example).filter((leaf) => !text.includes(leaf)))).toEqual([]);
      await page.getByRole("listbox").press("ArrowDown");
    }
  }
  expect(page.uncaught).toEqual([]);
});

test("shows a manifest's and a page's text as text, and a read-only manifest's reason", async () => {
  const markup = '<img src="x" onerror="document.title=1">';
  const tags = [
    {
      id: "a",
      name: markup,
      triggers: [{ type: "datalayer", name: "n", equals: "x" }],
      template: "pixel",
      params: { url: "/" },
    },
  ];
  const { page, form, preview, click, field } = await open({ "tags.json": { id: 1, tags } });
  await form.getByText("can only save YAML").waitFor();
  expect(await field("URL").isDisabled()).toBe(true);
  await preview.getByText("This tag waits").waitFor();
  await preview.getByLabel("Event name, or JSON to push").fill(JSON.stringify({ n: `${markup} pushed` }));
  await click("Push");
  await preview
    .getByText(/pushed/)
    .filter({ visible: true })
    .first()
    .waitFor();
  expect(await page.locator("img").count()).toBe(0);
});

test("no screen has a serious accessibility fault, in light or dark", async () => {
  const { page, form, preview, go, pick, field } = await open();
  await pick("Checkout step");
  await preview.getByText("Inactive here").filter({ visible: true }).first().waitFor();
  await field("Path").fill("cart");
  await form.getByText("starts with a slash").waitFor();
  await page.evaluate(axe.source);
  for (const colorScheme of ["light", "dark"]) {
    await page.emulateMedia({ colorScheme });
    for (const [screen, text] of Object.entries({
      Tags: "What it does",
      Triggers: "No triggers yet",
      Variables: "Used by",
      "URL tester": "Active here",
      "Your site": "Copy snippet",
      Review: "no release yet",
    })) {
      await go(screen);
      await form.getByText(text).first().waitFor();
      const { violations } = await page.evaluate(() => window.axe.run({ iframes: false }));
      const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
      expect(serious.map(({ id, nodes }) => [screen, id, nodes.map(({ html }) => html)])).toEqual([]);
    }
  }
});
