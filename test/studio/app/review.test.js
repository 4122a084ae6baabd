import { existsSync, readdirSync } from "node:fs";
import axe from "axe-core";
import { expect, test } from "vitest";
import { newPage } from "../../support/browser.js";
import { ALL_PAGES, exportOf, tag } from "../../support/gtm-export.js";
import { studio } from "../../support/studio.js";

const MANIFEST = `id: 1
variables: { a: 1, b: 2, c: 3 }
tags:
  - { id: buy, name: Buy, triggers: [{ type: event, name: buy }], template: pixel, params: { url: /buy } }
`;
const SCENARIOS = `formatVersion: 1
scenarios:
  - name: A purchase counts
    steps: [{ open: / }, { push: { event: buy }, expect: [{ tag: buy, params: { url: /buy } }] }]
`;
const EMPTY = "# Ours.\nid: 7\ntags: []\n";
const EXPORT = JSON.stringify(
  exportOf({
    tag: [
      tag("Hello", "img", { url: "https://t.example.com/hello" }, [ALL_PAGES]),
      tag("Odd", "unheard", {}, [ALL_PAGES]),
    ],
  }),
);

async function open(files) {
  const server = await studio(files);
  const page = await newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(60_000);
  await page.goto(server.url);
  await page.evaluate(axe.source);
  const main = page.getByRole("main");
  return {
    ...server,
    page,
    main,
    go: (name) => page.getByRole("navigation").getByRole("button", { name }).click(),
    press: (name) => main.getByRole("button", { name }).press("Enter"),
    card: (name) => main.locator("section", { has: page.getByRole("heading", { name, exact: true }) }),
    async expectAccessible() {
      for (const colorScheme of ["light", "dark"]) {
        await page.emulateMedia({ colorScheme });
        await page.evaluate(() => Promise.allSettled(document.getAnimations().map(({ finished }) => finished)));
        const { violations } = await page.evaluate(() => window.axe.run("main"));
        expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([]);
      }
    },
  };
}

test("Review leads with this change's warnings, tests the draft, and rolls a release back", async () => {
  const { page, main, go, press, card, read, expectAccessible } = await open({
    "tags.yaml": MANIFEST,
    "tags.scenarios.yaml": SCENARIOS,
  });
  await go("Review");
  await main.locator(".verdict.good", { hasText: "1 scenario passed" }).waitFor();
  expect(await card("Earlier warnings").locator("summary").allTextContents()).toEqual(["Variables that nothing uses3"]);
  await press("Build release");
  await main.getByText("Live", { exact: true }).waitFor();
  const first = read("release/container.js");

  await go("Tags");
  await main
    .getByRole("textbox", { name: /^(url|address)/i })
    .first()
    .fill("t.example.com/buy");
  await go("Review");
  expect(await main.locator(".verdict.good").count()).toBe(0);
  await main.locator(".verdict.error", { hasText: "1 scenario failed" }).waitFor();
  expect(await card("Warnings from this change").innerText()).toMatch(/Buy.*has no https/s);
  expect(await card("Scenarios").innerText()).toMatch(/A purchase counts.*Step 2.*t\.example\.com\/buy/s);
  expect(read("tags.yaml")).toBe(MANIFEST);
  await expectAccessible();

  await press("Save changes");
  await page.getByRole("button", { name: "Saved", exact: true }).waitFor();
  await press("Build release anyway");
  await press(/^Roll back to/);
  expect(read("release/container.js")).not.toBe(first);
  await main.locator("button:focus", { hasText: "Cancel" }).waitFor();
  await expectAccessible();
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  await page.getByText("now holds release").waitFor();
  expect([read("release/container.js"), page.uncaught]).toEqual([first, []]);
});

test("an empty studio imports a dropped export, and overwrites nothing", async () => {
  const { page, main, card, read, get, expectAccessible } = await open({
    "tags.yaml": EMPTY,
    "gtm/manifest.yaml": "mine",
  });
  const zone = main.getByRole("region", { name: "Import from Google Tag Manager" });
  const drop = async (text) => {
    const dataTransfer = await page.evaluateHandle((content) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([content], "export.json"));
      return transfer;
    }, text);
    await zone.dispatchEvent("drop", { dataTransfer });
  };
  await drop("{}");
  await zone.getByText(/^export\.json: error: this is not an export/).waitFor();
  await expectAccessible();
  await drop(EXPORT);
  expect(await card("Imported from Google Tag Manager").innerText()).toMatch(
    /1 of 2 tags came over whole.*left out.*Odd/s,
  );
  await expectAccessible();
  expect(read("tags.yaml")).toMatch(/^# Ours\.\nid: 7\n.*gtm-2\/manifest\.yaml/s);
  expect([read("gtm/manifest.yaml"), (await get("project")).files.flatMap(({ tags }) => tags)]).toMatchObject([
    "mine",
    [{ name: "Hello" }],
  ]);
});

test("an empty studio takes a spreadsheet into the draft, or starts a vendor's tag", async () => {
  const { page, main, go, press, card, read } = await open({ "tags.yaml": EMPTY });
  const chooser = page.waitForEvent("filechooser");
  await press("Choose a sheet");
  const buffer = Buffer.from("id;trigger;template;params.url;Owner\nview;pageView;pixel;/view;Sales\n");
  await (await chooser).setFiles({ name: "tags.csv", mimeType: "text/csv", buffer });
  expect(await card("Imported from a spreadsheet").innerText()).toMatch(/Added 1 tag.*"Owner" is left out/s);
  await card("Unsaved changes").getByText("url: /view").waitFor();
  expect(read("tags.yaml")).toBe(EMPTY);
  await press("Discard");
  await go("Tags");
  await press(/^Hotjar/);
  await main.getByText(/"id" is missing/).waitFor();
});

test("an import that would give the manifest errors leaves every file as it was", async () => {
  const manifest = `${EMPTY}policy: { allowedHosts: [example.org] }\n`;
  const { url, dir, path, read } = await studio({ "tags.yaml": manifest });
  const response = await fetch(`${url}/api/import/gtm?name=../export.json`, { method: "POST", body: EXPORT });
  expect((await response.json()).error).toMatch(/^Nothing was imported.*t\.example\.com/s);
  expect([readdirSync(dir), read("tags.yaml"), existsSync(path("gtm"))]).toEqual([["tags.yaml"], manifest, false]);
});

test("the server answers while a scenario's code never returns", async () => {
  const manifest = MANIFEST.replace("template: pixel", "handler: ./stuck.js");
  const { url, get } = await studio({
    "tags.yaml": manifest,
    "stuck.js": "export default () => { for (;;); }",
    "tags.scenarios.yaml": SCENARIOS,
  });
  const response = await fetch(`${url}/api/test`, { method: "POST", body: '{ "edits": [] }' });
  let news = "";
  for await (const text of response.body.pipeThrough(new TextDecoderStream())) {
    news += text;
    if (!news.includes('"total":1')) continue;
    expect((await get("project")).env).toBe("production");
    break;
  }
  expect(news).toBe('{"problems":[]}\n{"total":1}\n');
});
